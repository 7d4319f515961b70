#pragma once

#include "core/dual/storage/subproblem.h"
#include "core/model/model.h"

#include <optional>
#include <vector>

namespace tightrope
{

/// The problem without the nodes whose label follows from one neighbour's, because their table rules all others out
/// below the cutoff. Their costs move to that neighbour, which makes the LP tighter and the search smaller. Energies
/// stay as they are. Nothing if too few nodes follow another. Throws Stopped at a limit.
std::optional<Subproblem> contract(const Dual& problem, double cutoff, const Limits& limits);

/// The model on the reduction's nodes. `sources` says for each of its variables which of those it follows, and how.
Subproblem substitute(const Model& model, const std::vector<Reduction::Follower>& sources, Reduction reduction,
                      const Kernels& kernels, const Limits& limits);

} // namespace tightrope
