#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/model.h"

#include <optional>

namespace tightrope
{

struct EliminationPlan {
    std::vector<int> order;
    double work = 0;
    double bytes = 0;
    /// What it took to find.
    double planningWork = 0;
};

/// A min-fill order, unless it would take more than `maxWork`, or a limit is reached.
std::optional<EliminationPlan> planElimination(const Graph& graph, double maxWork, const Limits& limits);

/// Improves on that order, or on `hint` if it names all nodes, by random changes for as long as `budget` lasts. Nothing
/// for a graph too large to plan, or at a limit.
std::optional<EliminationPlan> planCarefully(const Graph& graph, std::span<const int> hint, double budget,
                                             const Limits& limits, int threads);

/// Bucket elimination, which finds an optimal labeling. Throws Stopped at a limit.
Labeling eliminate(const Model& model, const std::vector<int>& order, const Limits& limits);

} // namespace tightrope
