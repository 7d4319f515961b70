#pragma once

#include "core/model/model.h"

namespace tightrope
{

/// Bucket elimination in outline: which tables there will be. A bucket whose table would be too large is split into
/// mini-buckets, which each choose the node's label on their own (Dechter and Rish 2003).
struct MiniBuckets {
    struct Cluster {
        /// In reverse order of elimination, so the bucket's own node comes last.
        std::vector<int> scope;
        double entries = 1;
        /// The model's factors that it holds.
        std::vector<int> factors = {};
        /// The clusters whose minima over their own nodes it gets.
        std::vector<int> children = {};
    };

    /// No cluster has more than `maxEntries`, unless one factor has.
    MiniBuckets(const Model& model, std::vector<int> order, double maxEntries);
    /// With clusters as large as this total allows.
    static MiniBuckets within(const Model& model, const std::vector<int>& order, double totalEntries);

    bool isSplit(int node) const { return buckets[node].size() > 1; }
    bool isExact() const { return clusters.size() == order.size(); }

    std::vector<int> order;
    /// Each node's place in the order.
    std::vector<int> ranks;
    std::vector<Cluster> clusters;
    /// Each node's clusters; at least one.
    std::vector<std::vector<int>> buckets;
    double entries = 0;
};

} // namespace tightrope
