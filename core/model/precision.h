#pragma once

#include "core/model/cost_spacing.h"

#include <algorithm>

// What "optimal" means, and what rounding errors take from a bound. docs/method.md says the same for users.
//
// A labeling's *height* is its energy less the sum of all tables' minima. Tolerances are measured against heights and
// against the spacing of the costs, so they scale with the model, and no constant changes them.
namespace tightrope
{

/// A few hundred units in the last place.
constexpr double roundingShare = 1e-13;

/// What comes off a bound that was computed from reparametrized costs. Those are never negative, so the costs of a
/// labeling near the bound are no larger than the bound plus all that can cancel, and their rounding errors are a few
/// hundred units in the last place of that at most. The fixed part covers messages of up to 1e6.
inline double roundingAllowance(double value, double negativeMass = 0)
{
    return 1e-9 + roundingShare * (std::abs(value) + 2 * negativeMass);
}

/// No model's `optimal` allows a larger gap than this at an energy. It is all that can be said without the model.
inline double loosestTolerance(double energy)
{
    return std::max(1e-6, 1e-9 * std::abs(energy));
}

/// How the values that the solver works with stand for a model's energies: energy = origin + unit * value.
struct CostFrame {
    Sum origin = {};
    /// A power of two, which scales without error.
    double unit = 1;
    /// Of the costs that the solver is given.
    double negativeMass = 0;

    bool isTheModels() const { return unit == 1 && origin.value() == 0; }
    double valueOf(const Sum& energy) const { return (energy - origin) / unit; }
    Sum energyOf(double value) const { return origin + unit * value; }
    double allowanceAt(double value) const { return roundingAllowance(value, negativeMass); }
    /// The same at an energy, and in the model's units.
    double blurAt(const Sum& energy) const { return unit * allowanceAt(valueOf(energy)); }
};

class Precision
{
public:
    /// Throws Stopped at a limit, but only on a large model.
    explicit Precision(const Model& model, const Limits& limits = {});

    const CostRange& range() const { return m_range; }
    const CostSpacing& spacing() const { return m_spacing; }
    CostFrame ownFrame() const { return {.negativeMass = m_range.negativeMass}; }
    double heightOf(const Sum& energy) const { return std::max(0.0, energy - m_range.base); }

    /// The gap that `optimal` allows at this energy at most, whatever it takes to close it.
    double promisedGap(const Sum& energy) const;
    /// The gap that a run aims at. Beside huge costs it is smaller, so that they do not hide the ordinary ones.
    double tolerance(const Sum& energy) const;

    /// The distance between the energies that labelings can have around here; zero if they can have any.
    double stepAt(const Sum& energy) const;
    /// Raises a bound to the next energy that a labeling can have.
    Sum roundUp(const Sum& bound) const;

private:
    double driftAt(double height) const { return m_spacing.drift + m_spacing.driftShare * height; }

    CostRange m_range;
    CostSpacing m_spacing;
};

} // namespace tightrope
