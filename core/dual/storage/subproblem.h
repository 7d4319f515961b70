#pragma once

#include "core/dual/storage/dual.h"

namespace tightrope
{

/// How a subproblem's nodes and labels sit in the dual that it was cut from.
class Embedding
{
public:
    /// Writes the labels of all the nodes that were cut out, the decided ones too, into the parent's labeling.
    void lift(std::span<const Label> labeling, Labeling& parent) const;
    /// The parent's labeling in the subproblem's terms; empty if it uses a label that was dropped.
    Labeling project(std::span<const Label> parent) const;

    /// The parent's node for each of the subproblem's.
    std::vector<int> nodes;
    /// The parent's labels of node i are labels[labelStarts[i]] up to labels[labelStarts[i + 1]].
    std::vector<int> labelStarts{0};
    Labeling labels;
    /// Nodes with one label left, whose costs have gone into their neighbours.
    std::vector<std::pair<int, Label>> decided;
};

/// A part of a dual as a problem of its own, without its forbidden labels, and with the messages as a warm start.
struct Subproblem {
    Dual dual;
    Embedding embedding;
};

/// The reparametrized costs inside `nodes` (sorted). Tables that reach outside are left out; a clique that does is
/// kept, with its outside members at their best. The parent's constant is not included.
Subproblem cutOut(const Dual& dual, std::span<const int> nodes);

/// The costs that depend on `nodes` (sorted), with all other nodes held at their labels.
Subproblem conditionOn(const Dual& dual, std::span<const int> nodes, std::span<const Label> labeling);

} // namespace tightrope
