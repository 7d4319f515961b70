#pragma once

#include "core/model/cost_function.h"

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

    void offer(const Labeling& candidate, double value)
    {
        if (!(value < energy))
            return;
        labeling = candidate;
        energy = value;
        // A slack below the rounding error of the energy could never prune a tie.
        cutoff = std::min(cutoff, value - std::max(slack, 1e-13 * std::abs(value)));
        if (onImproved)
            onImproved(labeling, energy);
    }
};

} // namespace tightrope
