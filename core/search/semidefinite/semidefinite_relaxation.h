#pragma once

#include "core/search/technique.h"

namespace tightrope
{

/// The semidefinite relaxation and its search as a technique of the portfolio. Null unless the problem is dense. It
/// waits while the labels that the gap leaves are too many for its matrices.
std::unique_ptr<Technique> makeSemidefiniteRelaxation(Arena& arena);

} // namespace tightrope
