#pragma once

#include "widgets/state/view_state.h"

// Frustrated cycles, and what tightening with them has done, in sentences.
namespace tightrope
{

/// Whether the run is a what-if with this cycle.
bool hasAdded(const Run& run, const Cycle& cycle);
/// What a what-if's cycles have gained.
QString describeTightening(const ViewState& state);
/// The chosen cycle unless it has been added, else the what-if, else all cycles.
QString describeCycles(const ViewState& state);

} // namespace tightrope
