#pragma once

#include "core/model/model.h"

#include <functional>

namespace tightrope
{

class Limits;

/// Depth-first search on the model's own costs with compensated sums, bounded only by each factor's minimum. It is
/// slow, and is the last resort for models whose huge costs cancel, where reparametrizing loses the small ones.
/// Reports each labeling that is better than `cutoff` and than the last. Returns false if `budget` search nodes
/// were not enough. Throws Stopped at a limit.
bool searchCarefully(const Model& model, std::span<const Fixing> fixings, Sum cutoff, double budget,
                     const std::function<void(const Labeling&)>& onLabeling, const Limits& limits);

} // namespace tightrope
