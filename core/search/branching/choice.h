#pragma once

#include "core/dual/ascent/sweep.h"

// What to branch on. Any choice is correct; a good one makes the tree several times smaller.
namespace tightrope
{

/// A node in doubt that is strongly tied to others in doubt sits in the middle of a frustrated region. Its score is
/// multiplied by its weight. Returns -1 if all nodes are decided.
int chooseNode(const Dual& dual, const Beliefs& beliefs, double gap, const std::function<double(int)>& weightOf);

/// The labels to try first. Where many are about as good as the best, that is the half of them that it lies in, since
/// neighbouring labels tend to be alike.
IndexRange firstChoice(const Dual& dual, int node, Label best, double gap);

} // namespace tightrope
