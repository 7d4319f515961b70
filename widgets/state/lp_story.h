#pragma once

#include "widgets/state/view_state.h"

// The paper's LP in sentences: whether it is tight, what it gets away with, and what tightening has done about that.

namespace tightrope
{

/// Its part of the summary. Empty where there is nothing to say.
QString summarizeLp(const ViewState& state);
/// Such as "The LP is loose", and the proof of that or what is missing for one.
QString verdictTitle(const ViewState& state);
QString verdictText(const ViewState& state);

QString causeTitle(Cause cause);

/// Where no LP was solved in time, the explanation's point is only the labeling, and not worth showing.
bool pointSavesAnything(const Explanation& explanation);
/// The finding that is chosen, or else what can be done.
QString describeFinding(const ViewState& state);

/// Whether the run is a what-if with this cycle.
bool hasAdded(const Run& run, const Cycle& cycle);
/// What a what-if's cycles and constraints have gained.
QString describeTightening(const ViewState& state);
/// The share of the LP gap that this bound closes, from 0 to 1.
double closedShare(const ViewState& state, double bound);

} // namespace tightrope
