#pragma once

#include "core/dual/storage/dual.h"
#include <optional>

namespace tightrope
{

/// Gives each linear factor in turn the price that raises the bound most, with all else as it is.
void priceLinearFactors(Dual& dual);

/// Forbids the labels with which a hard linear factor cannot reach its limits.
void propagateLinearFactors(Dual& dual);

/// Solves the nodes' costs together with as many cliques as share no label, exactly, and gives those cliques the
/// multipliers. Returns the labels. If there are none, the dual's bound becomes infinite.
std::optional<Labeling> solveAssignmentBlock(Dual& dual, const Limits& limits);

} // namespace tightrope
