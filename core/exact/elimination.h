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
};

/// A min-fill order, unless it would take more than `maxWork`, or a limit is reached.
std::optional<EliminationPlan> planElimination(const Graph& graph, double maxWork, const Limits& limits);

struct Elimination {
    Labeling labeling;
    double lowerBound = 0;
};

/// Bucket elimination, which finds an optimal labeling. Where a table would grow past `maxEntries`, the bucket is
/// split into mini-buckets instead, which leaves a lower bound and a good guess. Throws Stopped at a limit.
Elimination eliminate(const Model& model, const std::vector<int>& order, const Limits& limits,
                      double maxEntries = forbidden);

} // namespace tightrope
