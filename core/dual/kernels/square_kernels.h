#pragma once

#include <array>

// Message passing between nodes, edges and short cycles, in single precision and with soft minima. Each node has the
// same few groups of labels. All tables are kept as they are reparametrized, and changed in place.
namespace tightrope
{

constexpr int groupCount = 8;
using GroupRow = std::array<float, groupCount>;
struct alignas(32) GroupTable {
    std::array<GroupRow, groupCount> rows;
};

/// An edge of a cycle. The sides of a cycle follow each other, and each one's rows are the columns of the one before.
struct CycleSide {
    int firstOfCycle;
    int length;
    int edge;
    /// Whether the cycle runs from the edge's second node to its first.
    bool isReversed;
};

struct SquareArrays {
    int nodeCount;
    /// A node's ends run from its entry to the next. End 2e is at the first node of edge e, and 2e + 1 at its second.
    const int* firstEnds;
    const int* ends;
    /// Likewise, indices into `sides` for each edge.
    const int* firstSides;
    const int* edgeSides;
    const CycleSide* sides;

    GroupRow* nodes;
    GroupTable* edges;
    /// What has moved from a node to each end, and from an edge to each side.
    GroupRow* endMessages;
    GroupTable* sideMessages;
};

/// Updates each node with its edges, and each edge with its cycles, so that their soft minima agree. The steps are
/// `overRelaxation` times what would just do that.
void sweepSquares(const SquareArrays& arrays, float temperature, float overRelaxation);

} // namespace tightrope
