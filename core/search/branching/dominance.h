#pragma once

#include "core/dual/storage/dual.h"

namespace tightrope
{

/// Forbids each label that the node's `favourites` label can replace in any labeling at no cost (Goldstein 1994). The
/// least energy stays as it is. Nodes in factors of a higher order are left alone. Returns the work.
double dropDominatedLabels(Dual& dual, const Labeling& favourites);

} // namespace tightrope
