#pragma once

#include "core/confine/run_state.h"

// After a small change of costs, an earlier run's messages still prove its labeling almost everywhere. So only the
// nodes where they fail get sweeps, and those that these do not settle are B. The rounds then check the result as ever.
namespace tightrope
{

/// Returns whether that has ended the run. It gives up where too much has changed. Throws Stopped at a limit.
bool mendWarmStart(RunState& run, const std::vector<Cycle>& cycles);

} // namespace tightrope
