#pragma once

#include "core/dual/storage/subproblem.h"
#include <optional>

namespace tightrope
{

/// A QUBO writes "one of these" as a penalty on each two of them. Where setting one of two ones to zero can never cost
/// anything, some optimum has no such pair, so it may be forbidden. Each group of which at most one is then set becomes
/// one node. The result has the same optimum, but not the other labelings. Nothing if few nodes are in such groups.
std::optional<Subproblem> mergeOneHotGroups(const Dual& problem, const Limits& limits);

} // namespace tightrope
