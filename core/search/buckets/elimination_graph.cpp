#include "core/search/buckets/elimination_graph.h"

#include "core/support/ranges.h"

namespace tightrope
{

EliminationGraph::EliminationGraph(const Graph& graph)
    : m_labelCounts(graph.labelCounts)
    , m_words((nodeCount() + 63) / 64)
    , m_adjacent(m_words * nodeCount())
{
    for (int node = 0; node < nodeCount(); ++node)
        graph.forNeighbours(node, [&](int neighbour) { connect(node, neighbour); });
    for (const Member& member : graph.members)
        for (int rival = graph.clique(member.clique).begin; rival < graph.clique(member.clique).end; ++rival)
            if (graph.members[rival].node != member.node)
                connect(member.node, graph.members[rival].node);
}

EliminationGraph::EliminationGraph(const EliminationGraph& whole, std::span<const int> nodes)
    : work(whole.work)
    , m_words((nodes.size() + 63) / 64)
    , m_adjacent(m_words * nodes.size())
{
    std::vector<int> numbers(whole.nodeCount());
    for (const int node : nodes) {
        numbers[node] = nodeCount();
        m_labelCounts.push_back(whole.labelCount(node));
    }
    for (const int node : nodes)
        whole.forNeighbours(node, [&](int neighbour) { connect(numbers[node], numbers[neighbour]); });
}

double EliminationGraph::entries(int node) const
{
    double entries = 1;
    forNeighbours(node, [&](int neighbour) { entries *= m_labelCounts[neighbour]; });
    work += 40;
    return entries;
}

int EliminationGraph::fill(int node) const
{
    int fill = 0;
    forNeighbours(node, [&](int neighbour) {
        for (std::size_t word = 0; word < m_words; ++word)
            if (const std::uint64_t bits = row(node)[word] & ~row(neighbour)[word])
                fill += std::popcount(bits);
        --fill;
        work += 6 + 1.5 * static_cast<double>(m_words);
    });
    return fill;
}

void EliminationGraph::eliminate(int node)
{
    forNeighbours(node, [&](int neighbour) {
        for (std::size_t word = 0; word < m_words; ++word)
            m_adjacent[neighbour * m_words + word] |= row(node)[word];
        disconnect(neighbour, neighbour);
        disconnect(neighbour, node);
        work += 10 + static_cast<double>(m_words);
    });
}

} // namespace tightrope
