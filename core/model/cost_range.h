#pragma once

#include "core/model/model.h"
#include "core/support/limits.h"

namespace tightrope
{

/// Sums over the factors.
struct CostRange {
    /// Of the minima: no labeling costs less. `lowest` is the same, rounded.
    Sum base;
    double lowest = 0;
    /// Of the entries that are not forbidden.
    double highest = 0;
    /// Of the minima below zero, negated: how much can cancel.
    double negativeMass = 0;
    /// The largest difference between two allowed entries of one factor.
    double widestSpan = 0;
    bool integral = true;
    /// Of the differences between each factor's largest and least allowed entry.
    double spans = 0;
    /// The least of all rises.
    double leastRise = forbidden;
};

/// From a table's least cost to the next; infinite if that is no more than rounding.
inline double riseOf(const CostFunction::Summary& summary)
{
    const double rise = summary.second - summary.minimum;
    return rise > 0.5e-15 * std::abs(summary.minimum) ? rise : forbidden;
}

/// Throws Stopped at a limit, but only on a large model.
CostRange costRange(const Model& model, const Limits& limits = {});

} // namespace tightrope
