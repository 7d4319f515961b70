#pragma once

#include "core/alternatives/vicinity.h"

namespace tightrope
{

/// In how many variables two labelings differ.
int distanceBetween(const Changes& first, const Changes& second);

/// The best labeling of a piece below the cutoff that differs from each earlier one in at least `distance` variables.
/// Throws Stopped at a limit.
std::optional<Changes> bestAtDistance(Vicinity& vicinity, const Subproblem& piece, double cutoff,
                                      const std::vector<Alternative>& earlier, int distance);

} // namespace tightrope
