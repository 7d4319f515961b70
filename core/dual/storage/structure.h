#pragma once

#include "core/dual/storage/dual.h"
#include "core/support/ranges.h"

// Questions about the shape of what is left of a dual.
namespace tightrope
{

/// Splits the flagged nodes into groups that no factor lying wholly among them, and no clique, joins.
/// Groups and their nodes are sorted.
std::vector<std::vector<int>> connectedGroups(const Dual& dual, const Flags& flagged);

/// Flags the nodes within `steps` tables of a flagged one.
void dilate(const Graph& graph, Flags& flagged, int steps);

/// The median of how much its pairs care, of those that do and forbid nothing; 1 if there are none.
double usualStrength(const Graph& graph);

/// An estimate of an iteration's work once forbidden labels and decided nodes are cut out.
double workAfterCutting(const Dual& dual);

/// For each node, how many of its labels the dual leaves room for in a labeling that costs at most `energy`.
std::vector<int> countLabelsInPlay(const Dual& dual, double energy);

} // namespace tightrope
