#pragma once

#include "core/dual/dual.h"
#include "core/support/ranges.h"

namespace tightrope
{

/// Improves the labeling region by region: each connected group of flagged nodes is searched with all other nodes
/// held at their labels. The groups share `budget`.
void repairLabeling(const Dual& dual, const Flags& flagged, Labeling& labeling, double budget, int threads,
                    const Limits& limits);

} // namespace tightrope
