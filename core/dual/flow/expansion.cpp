#include "core/dual/flow/expansion.h"

#include "core/dual/flow/choices.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <utility>

namespace tightrope
{
namespace
{

class Expansion
{
public:
    Expansion(const Model& model, std::span<const Fixing> fixings, std::span<const int> nodes, Labeling& labeling,
              const Limits& limits)
        : m_model(model)
        , m_fixings(fixings)
        , m_nodes(nodes)
        , m_labeling(labeling)
        , m_limits(limits)
        , m_indices(model.variableCount(), -1)
        , m_network(networkOfNodes())
    {
        const int labels = model.labelCount(0);
        m_flows.resize(m_edges.size() * labels <= tuning::pictures::maxKeptFlows ? labels : 1);
    }

    /// Returns whether any node has switched.
    bool expand(Label target)
    {
        setGains(target);
        std::vector<float>& flows = m_flows[m_flows.size() > 1 ? target : 0];
        if (m_flows.size() == 1)
            flows.clear();
        flows.resize(m_edges.size());
        Pacer pacer(m_limits);
        for (int edge = 0; edge < sizeOf(m_edges); ++edge) {
            pacer.step();
            prefetch(edge, target);
            const Messages start =
                setEdge(m_network, edge, squareOf(m_edges[edge], target), {-flows[edge], flows[edge]});
            // The flow grows by what the edge's backward room does.
            flows[edge] = static_cast<float>((start.second - start.first) / 2 - m_network.backward(edge));
        }
        m_network.maximize(m_limits);
        for (int edge = 0; edge < sizeOf(m_edges); ++edge)
            flows[edge] += static_cast<float>(m_network.backward(edge));
        bool hasSwitched = false;
        for (int index = 0; index < sizeOf(m_nodes); ++index)
            if (m_network.isWithSource(index) && std::exchange(m_labeling[m_nodes[index]], target) != target)
                hasSwitched = true;
        return hasSwitched;
    }

private:
    FlowNetwork networkOfNodes()
    {
        for (int index = 0; index < sizeOf(m_nodes); ++index)
            m_indices[m_nodes[index]] = index;
        for (int factor = 0; factor < m_model.factorCount(); ++factor) {
            const auto inside =
                std::ranges::count_if(m_model.scope(factor), [&](int own) { return m_indices[own] >= 0; });
            if (inside > 0)
                (inside == 2 ? m_edges : m_ownFactors).push_back(factor);
        }
        const auto forEachEdge = [this](auto visit) {
            for (const int factor : m_edges)
                visit(m_indices[m_model.scope(factor)[0]], m_indices[m_model.scope(factor)[1]]);
        };
        return {sizeOf(m_nodes), forEachEdge, m_limits};
    }

    void setGains(Label target)
    {
        for (int index = 0; index < sizeOf(m_nodes); ++index)
            m_network.excess(index) = 0;
        for (const int factor : m_ownFactors) {
            const auto scope = m_model.scope(factor);
            const WeightedFunction& function = m_model.function(factor);
            const int node = m_indices[scope[0]] >= 0 ? scope[0] : scope[1];
            const double now = costUnder(m_labeling, scope, function);
            const Label own = std::exchange(m_labeling[node], target);
            m_network.excess(m_indices[node]) += finiteCost(now) - finiteCost(costUnder(m_labeling, scope, function));
            m_labeling[node] = own;
        }
        for (const Fixing& fixing : m_fixings)
            if (const int index = m_indices[fixing.variable]; index >= 0)
                m_network.excess(index) += finiteCost(fixing.allows(m_labeling[fixing.variable]) ? 0 : forbidden)
                    - finiteCost(fixing.allows(target) ? 0 : forbidden);
    }

    /// Where each edge has its own table, waiting for memory would take most of the time.
    void prefetch(int edge, Label target) const
    {
        constexpr int ahead = 16;
        const int factor = m_edges[std::min(edge + ahead, sizeOf(m_edges) - 1)];
        if (const auto dense = m_model.function(factor).unweighted().dense(); !dense.empty())
            for (const std::size_t row : {target, m_labeling[m_model.scope(factor)[0]]})
                __builtin_prefetch(&dense[row * m_model.labelCount(0)]);
    }

    Square squareOf(int factor, Label target) const
    {
        const WeightedFunction& function = m_model.function(factor);
        const auto at = [&](Label first, Label second) { return finiteCost(function(std::array{first, second})); };
        const Label first = m_labeling[m_model.scope(factor)[0]];
        const Label second = m_labeling[m_model.scope(factor)[1]];
        return {at(first, second), at(target, second), at(first, target), at(target, target)};
    }

    const Model& m_model;
    std::span<const Fixing> m_fixings;
    std::span<const int> m_nodes;
    Labeling& m_labeling;
    const Limits& m_limits;
    /// Into the nodes, or -1.
    std::vector<int> m_indices;
    /// The factors on two of the nodes, and those on one.
    std::vector<int> m_edges;
    std::vector<int> m_ownFactors;
    FlowNetwork m_network;
    /// For each label, the flow of its last move, which the next one mostly repeats. Only one if they would be too
    /// many.
    std::vector<std::vector<float>> m_flows;
};

} // namespace

bool suitsExpansion(const Model& model)
{
    const std::vector<int>& counts = model.labelCounts();
    return !counts.empty() && std::equal(counts.begin() + 1, counts.end(), counts.begin())
        && model.allFunctions([](const WeightedFunction& function) { return function.arity() <= 2; });
}

[[gnu::flatten]] void expandLabels(const Model& model, std::span<const Fixing> fixings, std::span<const int> nodes,
                                   Labeling& labeling, const Limits& limits, const std::function<void()>& afterMove)
{
    Expansion expansion(model, fixings, nodes, labeling, limits);
    const int labels = model.labelCount(0);
    for (int move = 0, idle = 0; move < tuning::pictures::maxExpansionPasses * labels && idle < labels; ++move) {
        idle = expansion.expand(move % labels) ? 1 : idle + 1;
        if (idle == 1)
            afterMove();
    }
}

} // namespace tightrope
