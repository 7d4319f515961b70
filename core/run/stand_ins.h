#pragma once

#include "core/model/precision.h"

#include <memory>

// The solver works in doubles, and its thresholds suit costs of about 1. A model whose costs are tiny, huge, or sit on
// a large constant is therefore solved through a *stand-in*: a model with the same variables whose tables are shifted
// to a minimum of zero, scaled by a power of two, and cut off at a cap. Cutting costs down makes it a relaxation, so
// its bounds hold, and so does an optimum that pays none of the cut costs.
namespace tightrope
{

class Limits;

struct StandIn {
    /// Null if the model stands for itself.
    std::shared_ptr<const Model> changed;
    CostFrame frame;
    /// Whether costs have moved between its tables. Its messages then mean nothing for the model.
    bool isReparametrized = false;

    const Model& modelOr(const Model& original) const { return changed ? *changed : original; }
};

/// The ratio of costs that doubles hold with digits to spare.
constexpr double safeCostRatio = 1e8;

/// What a cost of 1 should stand for: 1 in an ordinary model.
double suitableUnit(const Precision& precision);

/// For a solve that knows nothing yet. No cost lies more than `cap` above its table's minimum.
StandIn firstStandIn(const Model& model, const Precision& precision, double cap);

/// The labelings that a stand-in has to tell apart.
struct Focus {
    /// A labeling's energy, or the model's bound on the total.
    Sum energy;
    /// How far above that they reach.
    double room = 0;
    /// The rounding allowance that is wanted at that energy, in the model's units.
    double blur = 0;
};

/// The simplest stand-in that is as sharp as the focus asks, or else the sharpest. Huge costs that every good labeling
/// pays are taken out of it by a reparametrization, as far as the LP sees them. Throws Stopped at a limit.
StandIn sharpStandIn(const Model& model, const Precision& precision, std::span<const Fixing> fixings,
                     const Focus& focus, const Limits& limits);

} // namespace tightrope
