#pragma once

#include "core/model/cost_function.h"

#include <utility>

// Cutting out a part of a problem, dropping labels, merging labels and contracting nodes each make a smaller problem
// out of a *parent*. A Reduction is the way between the two, in both directions.
namespace tightrope
{

class Reduction
{
public:
    /// Leaves everything as it is.
    static Reduction identity(std::span<const int> labelCounts);

    /// The next node, which stands for this one of the parent with these of its labels.
    void addNode(int parentNode, std::span<const Label> parentLabels);

    int nodeCount() const { return static_cast<int>(nodes.size()); }
    /// The parent's label for each of the node's.
    std::span<const Label> labelsOf(int node) const
    {
        return {labels.data() + labelStarts[node], labels.data() + labelStarts[node + 1]};
    }
    /// The node that stands for one of the parent's, and the label for one of its labels; -1 if there is none.
    int findNode(int parentNode) const;
    Label findLabel(int node, Label parentLabel) const;

    /// Writes into the parent's labeling the labels of all the nodes that the reduction covers.
    void lift(std::span<const Label> labeling, Labeling& parent) const;
    /// The parent's labeling in the smaller problem's terms. Empty for an empty one, and if it uses a dropped label.
    Labeling project(std::span<const Label> parent) const;
    /// This one, and then `inner`, which reduces the smaller problem further.
    Reduction then(const Reduction& inner) const;

    /// A node of the parent whose label follows from that of one of the smaller problem.
    struct Follower {
        int parentNode;
        int leader;
        Labeling labels;
    };

    /// The parent's node for each of the smaller problem's, in rising order.
    std::vector<int> nodes;
    std::vector<int> labelStarts{0};
    Labeling labels;
    /// Nodes of the parent with one label left, whose costs have gone into their neighbours.
    std::vector<std::pair<int, Label>> decided;
    std::vector<Follower> followers;
};

} // namespace tightrope
