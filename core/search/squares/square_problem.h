#pragma once

#include "core/dual/kernels/square_kernels.h"
#include "core/dual/storage/dual.h"

namespace tightrope
{

/// The sides of all triangles, and of all squares without a diagonal. Empty if a node has more neighbours than in a
/// picture.
std::vector<CycleSide> shortCycles(const Graph& graph);

/// A dual's reparametrized costs on groups of labels, with its short cycles. Each node's best labels are groups of
/// their own, and the others share the last. No labeling costs more here than in the dual, so every bound holds there
/// too.
struct SquareProblem {
    /// Throws Stopped at a limit.
    SquareProblem(const Dual& dual, std::vector<CycleSide> cycleSides, const Limits& limits);

    int nodeCount() const { return static_cast<int>(nodes.size()); }

    const std::vector<PairFactor>& pairs;
    /// As in SquareArrays.
    std::vector<CycleSide> sides;
    std::vector<int> firstEnds;
    std::vector<int> ends;
    std::vector<int> firstSides;
    std::vector<int> edgeSides;

    /// The best label of each group.
    std::vector<std::array<Label, groupCount>> labels;
    double constant = 0;
    std::vector<GroupRow> nodes;
    std::vector<GroupTable> edges;
    /// What stands for forbidden.
    float cap = 0;
};

} // namespace tightrope
