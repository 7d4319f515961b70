#pragma once

#include "core/dual/tightening/convexity.h"
#include "core/model/model.h"
#include "core/support/limits.h"

namespace tightrope
{

/// The bound that the multipliers of the semidefinite relaxation give on a region, whose variables are these sorted
/// nodes. Minus infinity if they leave nothing convex. Throws Proof::Rejected for a multiplier of the wrong sign or a
/// group that does not follow from the region, and Stopped at a limit.
double convexRegionBound(const Model& region, std::span<const int> nodes, const Convexity& multipliers,
                         const Limits& limits);

} // namespace tightrope
