#pragma once

#include "core/analysis/overuse.h"
#include "core/dual/storage/dual.h"
#include "core/support/ranges.h"
#include <vector>

namespace tightrope
{

class WorkerPool;

/// The paper's LP as far as a diagnosis has come.
struct GainSetting {
    /// Ascended, or optimal.
    const Dual& plain;
    /// The nodes that it leaves open.
    const Flags& doubts;
    /// Of the best labeling.
    double energy;
    double budget;
    WorkerPool& workers;
    const Limits& limits;
};

/// Adds each overuse alone to the LP, in their order and while the budget lasts, and then sorts them by their gains.
/// Of a large model only the open nodes take part. Throws as the worker does.
void measureGains(std::vector<Overuse>& overuses, const GainSetting& setting);

} // namespace tightrope
