#pragma once

#include "core/support/limits.h"

#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace tightrope
{

/// A maximum flow by two search trees that are mended after each augmentation (Boykov and Kolmogorov 2004). Each node's
/// arcs lie side by side, and its two terminal arcs are one number. The shape is fixed; all else can be set anew.
class FlowNetwork
{
public:
    /// forEachEdge(visit) calls visit(first, second) for each edge. It is called twice. Throws Stopped.
    template <class ForEachEdge>
    FlowNetwork(int nodeCount, ForEachEdge forEachEdge, const Limits& limits);

    static double bytesFor(double nodes, double edges) { return nodes * sizeof(Vertex) + edges * 2 * sizeof(Arc); }

    int nodeCount() const { return static_cast<int>(m_sides.size()); }
    int edgeCount() const { return static_cast<int>(m_edgeArcs.size()); }
    int first(int edge) const { return m_arcs[m_arcs[m_edgeArcs[edge]].sister].head; }
    int second(int edge) const { return m_arcs[m_edgeArcs[edge]].head; }

    /// What can still come from the source, or if it is negative, go to the sink.
    double& excess(int node) { return m_nodes[node].excess; }
    /// What the edge can still carry from its first node to its second, and back.
    double& forward(int edge) { return m_arcs[m_edgeArcs[edge]].room; }
    double& backward(int edge) { return m_arcs[m_arcs[m_edgeArcs[edge]].sister].room; }

    /// Returns false if the flow has no limit. Throws Stopped.
    bool maximize(const Limits& limits);
    /// Afterwards: whether the source can still reach the node, which then is on its side of every minimum cut.
    bool isWithSource(int node) const { return m_sides[node] == Side::Source; }
    /// Afterwards: gives each node of a tree a share of its root's excess. The flow stays a maximum.
    void shareExcesses();

private:
    enum class Side : char { Free, Source, Sink };
    /// In the place of an arc or a node.
    static constexpr int none = -1;
    static constexpr int terminal = -2;

    struct Arc {
        double room;
        int head;
        int sister;
    };
    struct Vertex {
        double excess = 0;
        int firstArc = 0;
        /// The arc to its parent, and that node. An orphan has none.
        int parentArc = none;
        int parent = none;
        /// In the queue of active nodes, whose last points to itself.
        int next = none;
        /// When it was last known to be `depth` steps from its terminal.
        int time = 0;
        int depth = 0;
    };

    void pushToNeighbours(const Limits& limits);
    void plantTrees(const Limits& limits);
    void activate(int node);
    int nextActive();
    template <Side Own>
    int grow(int node);
    template <Side Own>
    double roomToRoot(int node, double room) const;
    template <Side Own>
    void pushToRoot(int node, double flow);
    template <Side Own>
    void adopt(int orphan);
    int depthOf(int node);
    void makeOrphan(int node);
    /// What a tree of this side can send from the arc's tail to a child at its head.
    template <Side Own>
    double roomOutward(const Arc& arc) const
    {
        return Own == Side::Source ? arc.room : m_arcs[arc.sister].room;
    }
    void push(Arc& arc, double flow)
    {
        arc.room -= flow;
        m_arcs[arc.sister].room += flow;
    }
    std::span<Arc> arcsOf(int node)
    {
        return {m_arcs.get() + m_nodes[node].firstArc, m_arcs.get() + m_nodes[node + 1].firstArc};
    }

    /// One more than there are, for the end of the last one's arcs.
    std::vector<Vertex> m_nodes;
    std::vector<Side> m_sides;
    std::unique_ptr<Arc[]> m_arcs; // NOLINT(modernize-avoid-c-arrays)
    std::vector<int> m_edgeArcs;
    std::vector<int> m_orphans;
    int m_firstActive = none;
    int m_lastActive = none;
    int m_time = 0;
    /// Since the last look at the limits.
    long m_steps = 0;
};

template <class ForEachEdge>
FlowNetwork::FlowNetwork(int nodeCount, ForEachEdge forEachEdge, const Limits& limits)
    : m_sides(nodeCount)
{
    Pacer pacer(limits);
    std::vector<int> nextArcs(nodeCount + 1);
    forEachEdge([&](int first, int second) {
        pacer.step();
        ++nextArcs[first];
        ++nextArcs[second];
    });
    int arcCount = 0;
    m_nodes.reserve(nodeCount + 1);
    for (int& next : nextArcs) {
        pacer.step();
        m_nodes.push_back({.firstArc = arcCount});
        const int degree = std::exchange(next, arcCount);
        arcCount += degree;
    }
    // Uninitialized, so that the time for its pages is spread over the loop that fills them.
    m_arcs = std::make_unique_for_overwrite<Arc[]>(arcCount); // NOLINT(modernize-avoid-c-arrays)
    m_edgeArcs.reserve(arcCount / 2);
    forEachEdge([&](int first, int second) {
        pacer.step();
        const int there = nextArcs[first]++;
        const int back = nextArcs[second]++;
        m_arcs[there] = {0, second, back};
        m_arcs[back] = {0, first, there};
        m_edgeArcs.push_back(there);
    });
}

} // namespace tightrope
