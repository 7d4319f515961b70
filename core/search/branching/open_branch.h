#pragma once

#include "core/dual/storage/subproblem.h"

namespace tightrope
{

/// Labelings that a search has not come to: those that use only the labels left here.
struct OpenBranch {
    double bound;
    /// By the places of the dual's unaries. Empty for all labels.
    std::vector<bool> isAlive = {};
    /// How much longer than usual the next dive may take, since earlier ones got nowhere.
    double patience = 1;

    static OpenBranch of(const Dual& dual, double bound);
    /// The same labelings in the dual that `part` was cut from. Nodes that were not cut out keep their labels.
    OpenBranch lifted(const Subproblem& part, const Dual& parent) const;
    void drop(const Node& node, IndexRange labels);
    void restrict(Dual& dual) const;
};

} // namespace tightrope
