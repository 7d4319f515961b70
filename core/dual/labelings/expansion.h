#pragma once

#include "core/dual/storage/dual.h"

namespace tightrope
{

/// Alpha-expansion on `nodes` of a graph with band tables and one label count: for each label in turn, the best set
/// of nodes to switch to it is found as a minimum cut. It moves whole regions, which rounding and search cannot do
/// where thousands of nodes are nearly tied. Throws Stopped at a limit.
void expandLabels(const Dual& dual, std::span<const int> nodes, Labeling& labeling, const Limits& limits);

} // namespace tightrope
