#pragma once

#include "core/dual/storage/dual.h"
#include "core/dual/storage/reduction.h"
#include "core/support/matrix.h"
#include "core/support/ranges.h"

#include <optional>

namespace tightrope
{

/// A problem with pair tables only, as one matrix. Its rows are the *choices*: the labels of all nodes in turn.
struct DenseProblem {
    /// With the dual's reparametrized costs. An entry of a table that reaches `gap` excludes its pair, and a forbidden
    /// label excludes all others.
    DenseProblem(const Dual& dual, double gap);

    /// Also forbids the choices that then clash with all of some node. False if a node has none left.
    bool propagate(Flags& allowed) const;
    /// After that, the problem on the nodes that have several allowed choices.
    DenseProblem restricted(const Flags& allowed) const;

    int nodeCount() const { return reduction.nodeCount(); }
    int choiceCount() const { return sizeOf(nodeOf); }
    IndexRange choicesOf(int node) const { return {reduction.labelStarts[node], reduction.labelStarts[node + 1]}; }
    bool hasTwoLabels() const;
    /// The members of each group that every labeling uses, since some nodes have no more groups than they need.
    std::vector<std::vector<int>> fullGroups() const;

    /// From the problem that this one was restricted from. Its choice for each of these, and those that are decided.
    Reduction reduction;
    std::vector<int> sources;
    std::vector<int> decided;

    std::vector<int> nodeOf;
    double constant = 0;
    /// The most that rounding errors have added to any labeling's energy.
    double error = 0;
    std::vector<double> unaries;
    /// Symmetric and finite. Where two choices exclude each other, as those of one node do, it has any ordinary value.
    Matrix<double> costs;
    Matrix<char> excludes;
    /// Whether choices of different nodes exclude each other.
    bool hasClashes = false;
    /// Choices of one group exclude each other, as the claims on one point of a matching do. Each is in exactly one.
    std::vector<int> groups;
    int groupCount = 0;

private:
    DenseProblem() = default;
    void takeTable(const Dual& dual, const PairFactor& pair, double gap);
    void takeCliques(const Graph& graph);
};

/// Whether it has only pair tables and cliques, and these couple so many nodes that few cycles cannot mend it.
bool isDense(const Graph& graph);

} // namespace tightrope
