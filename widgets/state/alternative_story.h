#pragma once

#include "widgets/state/view_state.h"

// Further labelings and margins in words.

namespace tightrope
{

/// Such as "A: 0 → 2, D: 1 → 0", for the first few.
QString changesText(const Document& document, const Run& run, const Alternative& alternative);
/// Of the one that is chosen.
QString describeAlternative(const ViewState& state);
QString describeList(const Run& run);

/// For a cell: the margin, or the bound that is known so far.
QString marginText(const Margin& margin);
/// Empty unless the end of an optimal run is shown.
QString describeRunnerUp(const ViewState& state, int node);

} // namespace tightrope
