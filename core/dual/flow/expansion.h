#pragma once

#include "core/dual/storage/dual.h"

#include <functional>

namespace tightrope
{

/// Alpha-expansion (Boykov, Veksler and Zabih 2001) on `nodes` of a graph with only pairs and one label count: for each
/// label in turn, the best set of nodes to switch to it is found as a minimum cut. It moves whole regions, which rounding
/// and search cannot do where thousands of nodes are nearly tied. `afterPass` is called whenever all labels have had a
/// turn. Throws Stopped at a limit.
void expandLabels(const Dual& dual, std::span<const int> nodes, Labeling& labeling, const Limits& limits,
                  const std::function<void()>& afterPass);

} // namespace tightrope
