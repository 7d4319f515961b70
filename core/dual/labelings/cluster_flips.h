#pragma once

#include "core/dual/storage/dual.h"
#include "core/support/random.h"

// Better labelings for a problem with two labels and only pairs, such as a spin glass. Single flips soon get stuck
// there, since what is wrong are whole domains. So nodes that hold together are merged into clusters, and those again,
// and each level is shaken and settled by flips. On the way back, only the connected sets of flips that gain are kept.
namespace tightrope
{

bool suitsClusterFlips(const Graph& graph);

/// Goes down and up through the levels this often. Returns the work.
double flipClusters(const Dual& dual, Labeling& labeling, int passes, Random& random);

} // namespace tightrope
