#pragma once

#include "core/model/model.h"

#include <functional>

namespace tightrope
{

class Limits;

/// Whether the model has one label count, and no factor on more than two variables.
bool suitsExpansion(const Model& model);

/// Alpha-expansion (Boykov, Veksler and Zabih 2001) on `nodes` of such a model: for each label in turn, the best set of
/// nodes to switch to it is found as a minimum cut. It moves whole regions, which rounding and search cannot do where
/// thousands of nodes are nearly tied. `afterMove` is called whenever the labeling has changed. Throws Stopped at a
/// limit.
void expandLabels(const Model& model, std::span<const Fixing> fixings, std::span<const int> nodes, Labeling& labeling,
                  const Limits& limits, const std::function<void()>& afterMove);

} // namespace tightrope
