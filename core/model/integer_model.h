#pragma once

#include "core/model/cost_range.h"

namespace tightrope
{

/// Totals up to here are exact in a double, and far from overflow in toulbar2.
constexpr double maxIntegerTotal = 1e15;

/// A model with whole, non-negative costs that stands for another: energy = offset + cost / scale.
struct IntegerModel {
    /// Its energy limit is finite.
    Model model;
    double scale = 1;
    double offset = 0;

    long top() const { return static_cast<long>(model.energyLimit); }
    /// top() for a forbidden labeling.
    long cost(const Labeling& labeling) const
    {
        return static_cast<long>(std::min(model.energy(labeling), model.energyLimit));
    }
    double energyOf(long cost) const { return offset + static_cast<double>(cost) / scale; }
};

/// Costs are rounded down, so a bound on the result is a bound on the model. Labelings up to `ceiling` stay allowed.
/// The scale is `wantedScale` where the range allows, and 1 for whole costs.
IntegerModel roundedDown(const Model& model, double ceiling, double wantedScale);

/// Costs are rounded to the nearest multiple of 1 / scale. Throws InputError if the totals would be too large.
IntegerModel roundedToNearest(const Model& model, double scale);

} // namespace tightrope
