#pragma once

#include "core/model/model.h"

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
};

CostRange costRange(const Model& model);

} // namespace tightrope
