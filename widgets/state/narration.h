#pragma once

#include "widgets/state/view_state.h"

// What is going on, in sentences with this run's numbers. The gap is the energy less the lower bound, and closes when
// the run has its proof. The LP gap is the energy less the LP bound, and stays open where the LP is loose.
namespace tightrope
{

/// Such as "Iteration 12" or "Round 3: check".
QString frameTitle(const Frame& frame);
QString whatHappened(const ViewState& state);
/// Whether it is one of many small steps, which a replay hurries through.
bool isQuick(const Frame& frame);
int replayMilliseconds(const Frame& frame);
/// Which instant ViewState::costs() belongs to.
QString costsInstant(const ViewState& state);

/// The run and its LP in a sentence or two, for above all workspaces.
QString summaryOf(const ViewState& state);
/// Whether anything in that may still change.
bool isProvisional(const ViewState& state);
/// For below the picture, in the words of the workspace.
QString sentenceOf(const ViewState& state);
/// Why no labeling is allowed.
QString conflictText(const Document& document, const Run& run);

} // namespace tightrope
