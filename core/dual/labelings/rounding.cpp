#include "core/dual/labelings/rounding.h"

#include "core/dual/storage/high_order.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

constexpr Label unassigned = -1;

/// What each label of a node costs, given a labeling in which some nodes are unassigned.
class LocalCosts
{
public:
    LocalCosts(const Dual& dual, Labeling& labeling)
        : m_dual(dual)
        , m_graph(dual.graph())
        , m_labeling(labeling)
        , m_space(m_graph)
    {
    }

    const double* of(int node)
    {
        const Node& layout = m_graph.node(node);
        double* costs = m_space.costs();
        std::copy_n(m_dual.unary(node), layout.stride, costs);
        for (int index = 0; index < layout.degree; ++index) {
            const Link& link = m_graph.links(node)[index];
            const double* message = m_dual.message(layout.message(index));
            if (link.isPair() && m_labeling[link.neighbour] != unassigned) {
                m_graph.tables.addRow(link.side, m_labeling[link.neighbour], costs);
                continue;
            }
            if (!link.isPair())
                message = conditionedMessage(node, link);
            for (Label label = 0; label < layout.labels; ++label)
                costs[label] = costs[label] < forbidden ? costs[label] - message[label] : forbidden;
        }
        for (const int member : m_graph.memberships(node))
            if (double& cost = costs[m_graph.members[member].label]; cost < forbidden)
                cost += cliquePrice(member);
        return costs;
    }

private:
    const double* conditionedMessage(int node, const Link& link)
    {
        const HighOrderFactor& factor = m_graph.highOrder[link.factor];
        // A window into one vector that is zero in the middle alone is the message of any assigned label.
        const int middle = m_graph.maxStride();
        if (m_indicator.empty()) {
            m_indicator.assign(2 * static_cast<std::size_t>(middle), forbidden);
            m_indicator[middle] = 0;
        }
        m_messages.clear();
        for (int position = 0; position < sizeOf(factor.scope); ++position) {
            const Label label = m_labeling[factor.scope[position]];
            m_messages.push_back(label == unassigned || factor.scope[position] == node
                                     ? m_dual.message(factor.messages[position])
                                     : &m_indicator[middle - label]);
        }
        pullHighOrder(*factor.function, m_messages, link.side, m_space.pulled());
        return m_space.pulled();
    }

    /// Forbidden if the clique is taken, else the best bid of those still to come.
    double cliquePrice(int member) const
    {
        const IndexRange clique = m_graph.clique(m_graph.members[member].clique);
        double price = 0;
        for (int index = clique.begin; index < clique.end; ++index) {
            const Member& rival = m_graph.members[index];
            if (index != member && m_labeling[rival.node] == rival.label)
                return forbidden;
            if (index != member && m_labeling[rival.node] == unassigned)
                price = std::max(price, -m_dual.cliqueMessages[index]);
        }
        return price;
    }

    const Dual& m_dual;
    const Graph& m_graph;
    const Labeling& m_labeling;
    Workspace m_space;
    std::vector<double> m_indicator;
    std::vector<const double*> m_messages;
};

} // namespace

void roundLabels(const Dual& dual, std::span<const int> nodes, Labeling& labeling)
{
    for (const int node : nodes)
        labeling[node] = unassigned;
    LocalCosts costs(dual, labeling);
    for (const int node : nodes)
        labeling[node] = dual.kernels().argmin(costs.of(node), dual.graph().node(node).stride);
}

void fuseLabelings(const Dual& dual, const Labeling& other, Labeling& labeling)
{
    if (other.empty())
        return;
    const Graph& graph = dual.graph();
    Flags pending(graph.nodeCount());
    std::transform(labeling.begin(), labeling.end(), other.begin(), pending.begin(), std::not_equal_to<>());
    std::vector<int> patch;
    for (const int seed : flaggedIndices(pending)) {
        if (!std::exchange(pending[seed], false))
            continue;
        patch.assign(1, seed);
        const auto reach = [&](int node) {
            if (std::exchange(pending[node], false))
                patch.push_back(node);
        };
        for (int next = 0; next < sizeOf(patch); ++next) {
            graph.forNeighbours(patch[next], reach);
        }
        // A factor is counted at the first of its nodes on which the labelings differ.
        const auto costOf = [&](const Labeling& labels) {
            double cost = 0;
            for (const int node : patch) {
                cost += dual.unary(node)[labels[node]];
                for (const Link& link : graph.links(node)) {
                    bool counted = false;
                    graph.forOthers(node, link, [&](int neighbour) {
                        counted = counted || (neighbour < node && labeling[neighbour] != other[neighbour]);
                    });
                    if (!counted)
                        cost += link.isPair() ? graph.tables.at(link.side, labels[link.neighbour], labels[node])
                                              : dual.tableCost(graph.highOrder[link.factor], labels);
                }
            }
            return cost;
        };
        if (costOf(other) < costOf(labeling))
            for (const int node : patch)
                labeling[node] = other[node];
    }
}

void polishLabels(const Dual& dual, std::span<const int> nodes, Labeling& labeling, int passes)
{
    LocalCosts local(dual, labeling);
    for (bool changed = true; changed && passes-- > 0;) {
        changed = false;
        for (const int node : nodes) {
            const double* costs = local.of(node);
            const Label best = dual.kernels().argmin(costs, dual.graph().node(node).stride);
            if (costs[best] < costs[labeling[node]]) {
                labeling[node] = best;
                changed = true;
            }
        }
    }
}

} // namespace tightrope
