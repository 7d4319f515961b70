#pragma once

#include "core/confine/run_state.h"

namespace tightrope
{

/// Improves the labeling region by region: each connected group of flagged nodes is searched with all other nodes
/// held at their labels. The groups share `budget`.
void repairLabeling(const RunState& run, const Flags& flagged, Labeling& labeling, double budget);

} // namespace tightrope
