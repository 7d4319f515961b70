#pragma once

#include "core/dual/ascent/sweep.h"
#include "core/support/ranges.h"

namespace tightrope
{

/// Each component of B that has grown since `before` grows on from its new nodes, by a share of its size, through
/// the nodes with the smallest margins. By Proposition 2 a larger B is safe, and it saves the many rounds in which B
/// would creep along a ridge of near-ties.
void followTies(const Dual& dual, const Beliefs& beliefs, const Flags& before, Flags& hard);

/// Where the LP decides little, rounds would only repeat the search: once it has most of the nodes that have a choice,
/// B becomes the whole graph.
void takeAllIfMost(const Dual& dual, Flags& hard);

/// Passes messages from the nearby nodes of A towards `joined`, the nodes that are new in B, and takes each boundary
/// factor's min-marginal into them. A's labels stay optimal on A, and the bound on B rises.
void pushBoundary(Dual& dual, const Flags& hard, std::span<const int> joined);

/// For a picture whose LP is solved. A flat region has tiny margins rather than ties, and tightening moves it as a
/// whole.
void takeNearTies(const Dual& dual, const Beliefs& beliefs, Flags& hard);

} // namespace tightrope
