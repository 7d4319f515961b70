#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/model.h"
#include "core/support/ranges.h"

namespace tightrope
{

/// A labeling's energy less the dual bound is exactly the sum of each factor's excess over its own reparametrized
/// minimum. That says where the gap is.
struct Attribution {
    struct FactorExcess {
        std::vector<int> scope;
        double excess;
    };

    double gap = 0;
    /// Largest first. A node's own excess has a scope of one, and a clique's names the nodes that compete for it.
    std::vector<FactorExcess> factors;
    /// Each factor's excess shared equally among its nodes.
    std::vector<double> nodeGaps;
    /// How much each node's second best label costs more than its best.
    std::vector<double> margins;
};

/// With an empty labeling, only the margins are filled in. Throws Stopped at a limit.
Attribution attributeGap(const Dual& dual, const Labeling& labeling, const Limits& limits);

} // namespace tightrope
