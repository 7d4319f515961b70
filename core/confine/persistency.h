#pragma once

#include "core/confine/run_state.h"

namespace tightrope
{

/// Nodes and labels that no optimum uses (Shekhovtsov, Swoboda and Savchynskyy, CVPR 2015). They are those for which
/// a substitution by the best known labeling is proved to improve every labeling that it changes.
/// Throws Stopped at a limit.
std::vector<std::pair<int, Label>> provablyUnusedLabels(RunState& run);

/// The same for a run whose bounds have met, in one pass: the labels whose excess alone is more than the gap.
std::vector<std::pair<int, Label>> labelsBeyondTheGap(const RunState& run);

} // namespace tightrope
