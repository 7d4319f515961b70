#pragma once

#include "core/alternatives/vicinity.h"

namespace tightrope
{

/// The best labeling of a piece below the cutoff that differs from each earlier one in at least `distance` variables.
/// Throws Stopped at a limit.
std::optional<Changes> bestAtDistance(Vicinity& vicinity, const Subproblem& piece, double cutoff,
                                      const std::vector<Alternative>& earlier, int distance);

} // namespace tightrope
