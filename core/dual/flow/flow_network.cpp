#include "core/dual/flow/flow_network.h"

#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{
namespace
{

constexpr int stepsPerCheck = 1 << 16;
constexpr int unreachable = std::numeric_limits<int>::max();

} // namespace

// In a picture most paths have one edge. Filling them first spares the trees as many orphans.
void FlowNetwork::pushToNeighbours(const Limits& limits)
{
    for (int node = 0; node < nodeCount(); ++node) {
        if (node % stepsPerCheck == 0)
            limits.throwIfReached();
        double& excess = m_nodes[node].excess;
        if (!(excess > 0) || std::isinf(excess))
            continue;
        for (Arc& arc : arcsOf(node)) {
            const double flow = std::max(0.0, std::min({excess, arc.room, -m_nodes[arc.head].excess}));
            push(arc, flow);
            excess -= flow;
            m_nodes[arc.head].excess += flow;
        }
    }
}

void FlowNetwork::plantTrees(const Limits& limits)
{
    m_firstActive = m_lastActive = none;
    m_orphans.clear();
    m_time = 0;
    for (int node = 0; node < nodeCount(); ++node) {
        Vertex& vertex = m_nodes[node];
        m_sides[node] = vertex.excess > 0 ? Side::Source : vertex.excess < 0 ? Side::Sink : Side::Free;
        vertex = {vertex.excess, vertex.firstArc, terminal, terminal, none, 0, 1};
    }
    for (int node = 0; node < nodeCount(); ++node) {
        if (node % stepsPerCheck == 0)
            limits.throwIfReached();
        if (m_sides[node] != Side::Free
            && std::ranges::any_of(arcsOf(node), [&](const Arc& arc) { return m_sides[arc.head] != m_sides[node]; }))
            activate(node);
    }
}

void FlowNetwork::activate(int node)
{
    if (m_nodes[node].next != none)
        return;
    (m_lastActive == none ? m_firstActive : m_nodes[m_lastActive].next) = node;
    m_nodes[node].next = m_lastActive = node;
}

int FlowNetwork::nextActive()
{
    while (m_firstActive != none) {
        const int node = m_firstActive;
        m_firstActive = std::exchange(m_nodes[node].next, none);
        if (m_firstActive == node)
            m_firstActive = m_lastActive = none;
        if (m_sides[node] != Side::Free)
            return node;
    }
    return none;
}

/// Returns an arc from the source's tree to the sink's, if the node has one.
template <FlowNetwork::Side Own>
int FlowNetwork::grow(int node)
{
    const Vertex& vertex = m_nodes[node];
    for (const Arc& arc : arcsOf(node)) {
        if (roomOutward<Own>(arc) <= 0)
            continue;
        Vertex& other = m_nodes[arc.head];
        if (m_sides[arc.head] == Side::Free) {
            m_sides[arc.head] = Own;
            activate(arc.head);
        } else if (m_sides[arc.head] != Own) {
            return Own == Side::Source ? static_cast<int>(&arc - m_arcs.get()) : arc.sister;
        } else if (other.time > vertex.time || other.depth <= vertex.depth) {
            continue;
        }
        other.parentArc = arc.sister;
        other.parent = node;
        other.time = vertex.time;
        other.depth = vertex.depth + 1;
    }
    return none;
}

template <FlowNetwork::Side Own>
double FlowNetwork::roomToRoot(int node, double room) const
{
    for (; m_nodes[node].parent != terminal; node = m_nodes[node].parent) {
        const Arc& up = m_arcs[m_nodes[node].parentArc];
        room = std::min(room, Own == Side::Source ? m_arcs[up.sister].room : up.room);
    }
    return std::min(room, std::abs(m_nodes[node].excess));
}

template <FlowNetwork::Side Own>
void FlowNetwork::pushToRoot(int node, double flow)
{
    for (; m_nodes[node].parent != terminal; ++m_steps) {
        Arc& up = m_arcs[m_nodes[node].parentArc];
        Arc& used = Own == Side::Source ? m_arcs[up.sister] : up;
        push(used, flow);
        const int child = std::exchange(node, m_nodes[node].parent);
        if (used.room <= 0)
            makeOrphan(child);
    }
    m_nodes[node].excess += Own == Side::Source ? -flow : flow;
    if (m_nodes[node].excess == 0)
        makeOrphan(node);
}

void FlowNetwork::makeOrphan(int node)
{
    m_nodes[node].parent = none;
    m_orphans.push_back(node);
}

/// Unreachable below an orphan. Otherwise the nodes on the way remember theirs, so no path is walked twice.
int FlowNetwork::depthOf(int node)
{
    int depth = 0;
    int above = node;
    for (; above >= 0 && m_nodes[above].time != m_time; above = m_nodes[above].parent)
        ++depth;
    m_steps += depth;
    if (above == none)
        return unreachable;
    depth += above == terminal ? 0 : m_nodes[above].depth;
    for (int own = depth; node != above; node = m_nodes[node].parent) {
        m_nodes[node].time = m_time;
        m_nodes[node].depth = own--;
    }
    return depth;
}

template <FlowNetwork::Side Own>
void FlowNetwork::adopt(int orphan)
{
    constexpr Side opposite = Own == Side::Source ? Side::Sink : Side::Source;
    const Arc* best = nullptr;
    int leastDepth = unreachable;
    for (const Arc& arc : arcsOf(orphan)) {
        if (m_sides[arc.head] != Own || roomOutward<opposite>(arc) <= 0)
            continue;
        if (const int depth = depthOf(arc.head); depth < leastDepth) {
            best = &arc;
            leastDepth = depth;
        }
    }
    if (Vertex& vertex = m_nodes[orphan]; best) {
        vertex.parentArc = static_cast<int>(best - m_arcs.get());
        vertex.parent = best->head;
        vertex.time = m_time;
        vertex.depth = leastDepth + 1;
        return;
    }
    m_sides[orphan] = Side::Free;
    for (const Arc& arc : arcsOf(orphan)) {
        if (m_sides[arc.head] != Own)
            continue;
        if (roomOutward<opposite>(arc) > 0)
            activate(arc.head);
        if (m_nodes[arc.head].parent == orphan)
            makeOrphan(arc.head);
    }
}

bool FlowNetwork::maximize(const Limits& limits)
{
    pushToNeighbours(limits);
    plantTrees(limits);
    for (int node = nextActive(); node != none;) {
        if (++m_steps > stepsPerCheck) {
            m_steps = 0;
            limits.throwIfReached();
        }
        const int bridge = m_sides[node] == Side::Source ? grow<Side::Source>(node) : grow<Side::Sink>(node);
        if (bridge == none) {
            node = nextActive();
            continue;
        }
        Arc& arc = m_arcs[bridge];
        const int tail = m_arcs[arc.sister].head;
        const double flow = roomToRoot<Side::Sink>(arc.head, roomToRoot<Side::Source>(tail, arc.room));
        if (std::isinf(flow))
            return false;
        ++m_time;
        push(arc, flow);
        pushToRoot<Side::Source>(tail, flow);
        pushToRoot<Side::Sink>(arc.head, flow);
        // Those nearest to a root go first, and their subtrees with them.
        std::ranges::reverse(m_orphans);
        for (std::size_t index = 0; index < m_orphans.size(); ++index, ++m_steps) {
            if (const int orphan = m_orphans[index]; m_sides[orphan] == Side::Source)
                adopt<Side::Source>(orphan);
            else
                adopt<Side::Sink>(orphan);
        }
        m_orphans.clear();
        if (m_sides[node] == Side::Free)
            node = nextActive();
    }
    return true;
}

void FlowNetwork::shareExcesses()
{
    std::vector<int> order;
    order.reserve(nodeCount());
    for (int node = 0; node < nodeCount(); ++node)
        if (m_sides[node] != Side::Free && m_nodes[node].parent == terminal)
            order.push_back(node);
    const int roots = sizeOf(order);
    for (int rank = 0; rank < sizeOf(order); ++rank)
        for (const Arc& arc : arcsOf(order[rank]))
            if (m_sides[arc.head] != Side::Free && m_nodes[arc.head].parent == order[rank]
                && m_nodes[arc.head].parentArc == arc.sister)
                order.push_back(arc.head);
    std::vector<int> sizes(nodeCount(), 1);
    for (int rank = sizeOf(order) - 1; rank >= roots; --rank)
        sizes[m_nodes[order[rank]].parent] += sizes[order[rank]];
    for (const int node : std::span(order).subspan(roots)) {
        Vertex& vertex = m_nodes[node];
        const bool isSource = m_sides[node] == Side::Source;
        Arc& used = m_arcs[isSource ? m_arcs[vertex.parentArc].sister : vertex.parentArc];
        double& above = m_nodes[vertex.parent].excess;
        const double share = std::min(used.room / 2, std::abs(above) * sizes[node] / sizes[vertex.parent]);
        sizes[vertex.parent] -= sizes[node];
        if (std::isinf(share))
            continue;
        push(used, share);
        above -= isSource ? share : -share;
        vertex.excess += isSource ? share : -share;
    }
}

} // namespace tightrope
