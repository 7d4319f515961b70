#pragma once

#include "core/search/technique.h"
#include <memory>

namespace tightrope
{

/// Whether the problem is mostly constraints, so that their LP is worth more than message passing and branching on it.
bool leadsWithConstraints(const Dual& problem);

/// Branch and cut as a technique of the portfolio. Null unless constraints lead.
std::unique_ptr<Technique> makeConstraintRelaxation(Arena& arena);

} // namespace tightrope
