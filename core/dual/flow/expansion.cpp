#include "core/dual/flow/expansion.h"

#include "core/dual/flow/choices.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <utility>
#include <cstdio>

namespace tightrope
{
namespace
{

class Expansion
{
public:
    Expansion(const Dual& dual, std::span<const int> nodes, Labeling& labeling)
        : m_dual(dual)
        , m_graph(dual.graph())
        , m_nodes(nodes)
        , m_labeling(labeling)
        , m_network(networkOfNodes())
    {
        if (m_edges.size() * m_graph.labelCounts[0] <= tuning::pictures::maxKeptFlows)
            m_keptFlows.resize(m_graph.labelCounts[0]);
    }

    /// Returns whether any node has switched.
    bool expand(Label target, const Limits& limits)
    {
        for (int index = 0; index < sizeOf(m_nodes); ++index) {
            const double* costs = m_dual.unary(m_nodes[index]);
            m_network.excess(index) = finite(costs[m_labeling[m_nodes[index]]]) - finite(costs[target]);
        }
        for (const auto& [index, link] : m_border)
            m_network.excess(index) +=
                finite(m_graph.tables.at(link.side, m_labeling[link.neighbour], m_labeling[m_nodes[index]]))
                - finite(m_graph.tables.at(link.side, m_labeling[link.neighbour], target));
        const bool hasKept = !m_keptFlows.empty() && !m_keptFlows[target].empty();
        for (int edge = 0; edge < sizeOf(m_edges); ++edge) {
            if (edge % (nodesPerCheck * nodesPerCheck) == 0)
                limits.throwIfReached();
            const PairFactor& pair = *m_edges[edge];
            const double kept = hasKept ? m_keptFlows[target][edge] : 0;
            setEdge(m_network, edge, squareOf(pair, target), hasKept ? Messages{-kept, kept} : ofDual(pair, target));
        }
        m_network.maximize(limits);
        if (!m_keptFlows.empty())
            keepFlow(target);
        bool hasSwitched = false;
        for (int index = 0; index < sizeOf(m_nodes); ++index)
            if (m_network.isWithSource(index) && std::exchange(m_labeling[m_nodes[index]], target) != target)
                hasSwitched = true;
        return hasSwitched;
    }

private:
    static double finite(double cost) { return std::min(cost, forbiddenThreshold); }

    FlowNetwork networkOfNodes()
    {
        std::vector<int> indices(m_graph.nodeCount(), -1);
        for (int index = 0; index < sizeOf(m_nodes); ++index)
            indices[m_nodes[index]] = index;
        for (const int node : m_nodes) {
            for (const Link& link : m_graph.links(node)) {
                if (indices[link.neighbour] < 0)
                    m_border.emplace_back(indices[node], link);
                else if (link.neighbour > node)
                    m_edges.push_back(&m_graph.pairs[link.factor]);
            }
        }
        return {sizeOf(m_nodes), [&](auto visit) {
                    for (const PairFactor* pair : m_edges)
                        visit(indices[pair->first], indices[pair->second]);
                }};
    }

    Square squareOf(const PairFactor& pair, Label target) const
    {
        const auto at = [&](Label first, Label second) { return finite(m_graph.tables.at(pair.table, first, second)); };
        const Label first = m_labeling[pair.first];
        const Label second = m_labeling[pair.second];
        return {at(first, second), at(target, second), at(first, target), at(target, target)};
    }

    /// The ascent has done much of a flow's work.
    Messages ofDual(const PairFactor& pair, Label target) const
    {
        static const bool no = getenv("NODUAL"); if (no) return {};
        const auto rise = [&](int node, Offset message) {
            const double value = m_dual.message(message)[target] - m_dual.message(message)[m_labeling[node]];
            return std::isfinite(value) ? value : 0;
        };
        return {rise(pair.first, pair.firstMessage), rise(pair.second, pair.secondMessage)};
    }

    void keepFlow(Label target)
    {
        std::vector<float>& kept = m_keptFlows[target];
        kept.resize(m_edges.size());
        for (int edge = 0; edge < sizeOf(m_edges); ++edge) {
            const Messages messages = messagesOf(m_network, edge, squareOf(*m_edges[edge], target));
            kept[edge] = static_cast<float>((messages.second - messages.first) / 2);
        }
    }

    const Dual& m_dual;
    const Graph& m_graph;
    std::span<const int> m_nodes;
    Labeling& m_labeling;
    std::vector<const PairFactor*> m_edges;
    /// The links that leave the nodes, each with the index of its own.
    std::vector<std::pair<int, Link>> m_border;
    FlowNetwork m_network;
    /// For each label, the flow of its last move, which the next one mostly repeats. Empty if they would be too many.
    std::vector<std::vector<float>> m_keptFlows;
};

} // namespace

void expandLabels(const Dual& dual, std::span<const int> nodes, Labeling& labeling, const Limits& limits,
                  const std::function<void()>& afterPass)
{
    Expansion expansion(dual, nodes, labeling);
    const int labels = dual.graph().labelCounts[0];
    for (int move = 0, idle = 0; move < tuning::pictures::maxExpansionPasses * labels && idle < labels; ++move) {
        idle = expansion.expand(move % labels, limits) ? 1 : idle + 1;
        if (getenv("TRACE")) fprintf(stderr, "move %d t=%.2f e=%.0f\n", move, limits.seconds(), dual.energy(labeling));
        if ((move + 1) % labels == 0 || idle == labels)
            afterPass();
    }
}

} // namespace tightrope
