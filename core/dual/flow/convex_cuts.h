#pragma once

#include "core/dual/storage/dual.h"

#include <functional>

namespace tightrope
{

/// Solves a problem whose costs are convex in the order of the labels: each node's, and each pair's as a function of
/// the labels' difference. Minimum cuts move sets of nodes up or down by a step that halves (Kolmogorov and Shioura
/// 2009). The last flow gives each edge a slope, and those become the dual's messages, whose bound meets the labeling.
/// `offer` gets the labeling after each step. Returns false, and does nothing, for any other problem. Throws Stopped.
bool solveConvex(Dual& dual, const std::function<void(const Labeling&)>& offer, const Limits& limits);

} // namespace tightrope
