#pragma once

#include "core/confine/round_rules.h"

// The paper's Algorithm 2: search B exactly, check that A has no objection, move the objectors to B, and repeat.
namespace tightrope
{

/// Returns false if the search ran out of budget. Throws Stopped at a limit.
bool confine(RunState& run, RoundRules& rules, HardPart& hardPart, Partition partition);

} // namespace tightrope
