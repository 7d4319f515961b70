#pragma once

#include "core/model/model.h"

#include <map>

namespace tightrope
{

/// A point of the paper's LP: a weight on each label of each node, and on each entry of each table. It is whole almost
/// everywhere, so only the fractional part is stored.
struct LpPoint {
    struct Entry {
        Labeling labels;
        double weight;
    };

    double weight(int node, Label label) const;
    /// Whether it is anything else at this node than the label of `other`.
    bool leaves(std::span<const Label> other, int node) const
    {
        return labeling[node] != other[node] || fractions.contains(node);
    }
    /// What the factor costs at this point beyond `origin`. Giving a nearby cost as the origin keeps the digits of a
    /// small difference.
    double cost(const Model& model, int factor, double origin = 0) const;
    double energy(const Model& model) const;

    /// The heaviest label of each node.
    Labeling labeling;
    /// The weights of the nodes that have some on several labels.
    std::map<int, std::vector<double>> fractions = {};
    /// By sorted scope, the entries with any weight. In a table that is not listed, the nodes are independent.
    std::map<std::vector<int>, std::vector<Entry>> tables = {};
};

} // namespace tightrope
