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

/// Such as "The LP is loose", and the sentences that go with it.
QString verdictTitle(const Run& run);
QString verdictText(const Document& document, const Run& run);
QString causeTitle(Cause cause);
QString describeRegion(const Document& document, const Region& region);
/// What the last fixing of a what-if has cost; empty for any other run.
QString describeWhatIf(const Document& document, const Run& run);
QString describeFixing(const Document& document, const Fixing& fixing);

} // namespace tightrope
