#pragma once

#include "core/model/precision.h"

#include <cmath>
#include <functional>

namespace tightrope
{

/// The best labeling of one problem in a search, and the energy that another must stay below.
struct Goal {
    double cutoff;
    double slack;
    std::function<void(const Labeling&, double)> onImproved = {};
    Labeling labeling = {};
    double energy = forbidden;
    /// Hears the bound that the search would return if it were stopped now.
    std::function<void(double)> onBound = {};

    void raise(double bound) const
    {
        if (onBound)
            onBound(std::min(bound, cutoff));
    }

    void offer(const Labeling& candidate, double value)
    {
        if (!(value < energy))
            return;
        labeling = candidate;
        energy = value;
        // A slack below the rounding error of the energy could never prune a tie.
        cutoff = std::min(cutoff, value - std::max(slack, roundingShare * std::abs(value)));
        if (onImproved)
            onImproved(labeling, energy);
    }
};

} // namespace tightrope
