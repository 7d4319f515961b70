#pragma once

#include "core/model/cost_range.h"

// How far apart a model's costs lie. Only each cost's excess over the minimum of its table counts, so all of this
// scales with the model, and ignores constants.
namespace tightrope
{

struct CostSpacing {
    /// From a sample of the different excesses: a large one, and the usual and the least distance between neighbours.
    /// The last also counts each table's least excess, since a sample may miss a few small costs among many large ones.
    double typical = 1;
    double usualDistance = 1;
    double leastDistance = 1;

    /// Every excess is a multiple of it; zero if there is no such step.
    double step = 0;
    /// The step is of use only for labelings whose excesses add up to less than this.
    double reach = 0;
    /// Decimals such as 0.01 are multiples only up to their rounding. A total may then miss its multiple by this much,
    /// and by `driftShare` of the sum of its excesses.
    double drift = 0;
    double driftShare = 0;

    bool hasExactStep() const { return step > 0 && driftShare == 0; }
};

/// Throws Stopped as costRange() does.
CostSpacing costSpacing(const Model& model, const CostRange& range, const Limits& limits = {});

} // namespace tightrope
