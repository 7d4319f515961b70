#pragma once

#include "core/exact/restricted_lp.h"

namespace tightrope
{

struct PricingMargins {
    /// What all labels together may stay too cheap by.
    double deficit;
    /// A label that costs less than this more than the used ones is nearly too cheap.
    double nearly;
    /// How many steps from a label that is too cheap those are looked for.
    int reach = 1;
};

/// For a dual that has just taken the prices of a restricted LP at the `changed` nodes, and that LP's optimum.
///
/// Moves costs until the labels that the point does not use cost no less than those that it does. Where that succeeds
/// everywhere, the dual's bound is the point's cost, and the function returns false. Otherwise it adds to `kept` the
/// labels that stay too cheap, and those around them that nearly are. Its work comes off `budget`.
bool keepCheapLabels(Dual& dual, const LpPoint& point, Flags changed, PricingMargins margins, KeptLabels& kept,
                     double& budget, const Limits& limits);

} // namespace tightrope
