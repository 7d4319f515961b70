#pragma once

#include "core/dual/storage/reparametrization.h"
#include "core/dual/tightening/convexity.h"
#include "core/model/model.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <span>

// Mark some labels of each node on a closed path, and call an edge cut if exactly one of its two nodes has a marked
// label. Any labeling cuts an even number of the edges, but the LP need not (Barahona and Mahjoub 1986; for more than
// two labels, Sontag and Jaakkola 2007). A cycle is a factor of zero cost that knows this. Each edge's table hands it a
// multiplier, to be paid when the edge is cut. That is a reparametrization, so any multipliers give a valid bound.
namespace tightrope
{

struct Cycle {
    /// Edge i joins nodes[i] to the next node, and the last edge leads back to the first.
    std::vector<int> nodes;
    /// The first marked label of each.
    Labeling labels;
    /// What each edge wanted when the cycle was found. An odd number want to be cut, so one must lose.
    Flags wantsCut;
    std::vector<double> multipliers = std::vector<double>(nodes.size());
    /// What the bound gains from this cycle alone, where that has been measured.
    double gain = 0;
    /// The other marked labels of each node, sorted. Empty if no node has more than one, which is the rule.
    std::vector<Labeling> moreLabels = {};

    int next(int position) const { return (position + 1) % sizeOf(nodes); }
    bool marks(int position, Label label) const
    {
        return label == labels[position]
            || (!moreLabels.empty() && std::ranges::binary_search(moreLabels[position], label));
    }
    Labeling markedLabels(int position) const;
    /// Sets the marks of the next node that has none yet.
    void addMarks(std::span<const Label> marked);
    bool isUsed() const;
    double weakestMultiplier() const;
    bool hasPathOf(const Cycle& other) const
    {
        return nodes == other.nodes && labels == other.labels && moreLabels == other.moreLabels;
    }
};

/// Costs that a table hands to a table on some of its nodes.
struct Shift {
    /// Sorted.
    std::vector<int> from;
    std::vector<int> to;
    /// For each entry of `to`, the last node running fastest.
    std::vector<double> costs;
};

/// What tightening adds to a dual's messages, in the model's terms.
struct Tightening {
    std::vector<Cycle> cycles;
    std::vector<Shift> shifts;
    /// The dual's bound with all this, at least. For a part of a model, only what it adds.
    double bound = 0;
    /// From the LP of the constraints. Its messages and prices replace the dual's, and so do its cliques where the dual
    /// has the same. It removes no label.
    Reparametrization multipliers = {};
    /// From the semidefinite relaxation, on nodes that have none of the above.
    Convexity convexity = {};

    bool hasMultipliers() const
    {
        return !multipliers.cliqueSizes.empty() || !multipliers.linearFactors.empty()
            || !multipliers.scopeSizes.empty();
    }
    void append(const Tightening& more);
};

/// The model with each cycle's triangles as factors of zero cost. An LP that makes factors agree on the pairs they
/// share is then at least as tight as with the cycles.
Model withClusters(Model model, std::span<const Cycle> cycles);

/// The least that a cycle with these multipliers costs, over the even sets of cut edges.
double cycleMinimum(std::span<const double> multipliers);
/// How much more it costs at least with this edge cut than without.
double priceOfCutting(std::span<const double> multipliers, int edge);

} // namespace tightrope
