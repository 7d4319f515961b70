#pragma once

#include "core/dual/storage/dual.h"
#include "core/search/goal.h"
#include "core/trace/fine_steps.h"

// Branch and bound with nothing added, so that its tree can be followed by eye: a branch for each label of one node,
// and the dual bound to close branches. As in a textbook, a labeling counts only when it meets its branch's bound.
// The usual search hides most of this behind pruning, elimination and restarts.

namespace tightrope
{

/// Returns whether it has finished; it gives up after a few hundred branches. Throws Stopped at a limit.
bool searchByTheTextbook(const Dual& problem, Goal& goal, const std::function<void(const Branch&)>& onBranch,
                         const Limits& limits);

} // namespace tightrope
