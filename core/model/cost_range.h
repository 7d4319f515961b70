#pragma once

#include "core/model/model.h"

namespace tightrope
{

/// Sums over the factors.
struct CostRange {
    double lowest = 0;
    /// Of the entries that are not forbidden.
    double highest = 0;
    /// Of the minima below zero, negated: how much can cancel.
    double negativeMass = 0;
    /// The largest difference between two allowed entries of one factor.
    double widestSpan = 0;
    bool integral = true;
};

CostRange costRange(const Model& model);

} // namespace tightrope
