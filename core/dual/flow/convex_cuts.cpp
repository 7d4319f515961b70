#include "core/dual/flow/convex_cuts.h"

#include "core/dual/flow/choices.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <bit>

namespace tightrope
{
namespace
{

/// Costs that are not whole miss a straight line by their rounding. The bound is computed anew, so this risks nothing.
constexpr double roundingShareOfCosts = 1e-14;

/// Forbidden values may only be at the two ends.
bool isConvex(std::span<const double> values)
{
    const auto isAllowed = [](double value) { return value < forbidden; };
    const auto begin = std::ranges::find_if(values, isAllowed);
    const auto end = std::find_if_not(begin, values.end(), isAllowed);
    if (begin == end || std::any_of(end, values.end(), isAllowed))
        return false;
    for (auto middle = begin + 1; middle < end - 1; ++middle)
        if (2 * middle[0] - middle[-1] - middle[1]
            > roundingShareOfCosts * (std::abs(middle[-1]) + std::abs(middle[1])))
            return false;
    return true;
}

/// A table's costs by its row less its column.
struct CostsByDifference {
    int lowest = 0;
    std::vector<double> values;

    double at(int difference) const
    {
        return difference < lowest || difference - lowest >= sizeOf(values) ? forbidden : values[difference - lowest];
    }
};

/// Empty unless the table depends on nothing else, is convex in it, and forbids nothing.
CostsByDifference byDifference(const PairTables& tables, int table)
{
    CostsByDifference costs{1 - tables.columns(table), {}};
    for (int difference = costs.lowest; difference < tables.rows(table); ++difference)
        costs.values.push_back(tables.at(table, std::max(0, difference), std::max(0, -difference)));
    if (!isConvex(costs.values) || std::max(costs.values.front(), costs.values.back()) == forbidden)
        return {};
    for (Label row = 1; row < tables.rows(table) && !tables.isBand(table); ++row)
        for (Label column = 1; column < tables.columns(table); ++column)
            if (const double cost = costs.at(row - column);
                !(std::abs(tables.at(table, row, column) - cost) <= roundingShareOfCosts * std::abs(cost)))
                return {};
    return costs;
}

class ConvexDescent
{
public:
    ConvexDescent(Dual& dual, std::vector<CostsByDifference> tables, const Limits& limits)
        : m_dual(dual)
        , m_pairs(dual.graph().pairs)
        , m_tables(std::move(tables))
        , m_limits(limits)
        , m_network(
              dual.nodeCount(),
              [this](auto visit) {
                  for (const PairFactor& pair : m_pairs)
                      visit(pair.first, pair.second);
              },
              limits)
        , m_slopes(m_pairs.size())
    {
        for (int node = 0; node < dual.nodeCount(); ++node)
            m_labeling.push_back(dual.kernels().argmin(dual.unary(node), dual.graph().node(node).stride));
    }

    const Labeling& labeling() const { return m_labeling; }

    /// Until neither way gains. Each flow starts from the one before, and at a step of 1 the flow for one way spoils
    /// nothing that the other has shown, so the last slopes prove both.
    void descend(int step)
    {
        for (int idle = 0; idle < 2; step = -step)
            idle = move(step) ? 0 : idle + 1;
    }

    /// They are zero at the labeling, so that they swallow no small costs there.
    void writeMessages()
    {
        const auto write = [this](int node, double* message, double slope) {
            for (Label label = 0; label < m_dual.graph().labelCounts[node]; ++label)
                message[label] = slope * (label - m_labeling[node]);
        };
        for (int edge = 0; edge < sizeOf(m_pairs); ++edge) {
            write(m_pairs[edge].first, m_dual.message(m_pairs[edge].firstMessage), -m_slopes[edge]);
            write(m_pairs[edge].second, m_dual.message(m_pairs[edge].secondMessage), m_slopes[edge]);
        }
        m_dual.normalizeAnew(m_limits);
    }

private:
    Square squareOf(const PairFactor& pair, int step) const
    {
        const CostsByDifference& costs = m_tables[pair.table];
        const int difference = m_labeling[pair.first] - m_labeling[pair.second];
        Square square{costs.at(difference), costs.at(difference + step), costs.at(difference - step),
                      costs.at(difference)};
        // Neither node has the room for such a step.
        if (!square.forbidsAtMostOne())
            square.first = square.second = square.neither;
        return square;
    }

    bool move(int step)
    {
        double size = 0;
        for (int node = 0; node < m_dual.nodeCount(); ++node) {
            const double* costs = m_dual.unary(node);
            const Label target = m_labeling[node] + step;
            const bool exists = target >= 0 && target < m_dual.graph().labelCounts[node];
            m_network.excess(node) = exists ? costs[m_labeling[node]] - costs[target] : -forbidden;
            size += std::abs(costs[m_labeling[node]]);
        }
        for (int edge = 0; edge < sizeOf(m_pairs); ++edge) {
            const Square costs = squareOf(m_pairs[edge], step);
            setEdge(m_network, edge, costs, {-m_slopes[edge] * step, m_slopes[edge] * step});
            size += std::abs(costs.neither) + std::abs(m_slopes[edge] * step);
        }
        m_network.maximize(m_limits);
        for (int edge = 0; edge < sizeOf(m_pairs); ++edge)
            m_slopes[edge] = messagesOf(m_network, edge, squareOf(m_pairs[edge], step)).second / step;
        double gain = 0;
        for (int node = 0; node < m_dual.nodeCount(); ++node)
            gain += std::max(0.0, m_network.excess(node));
        if (gain <= roundingShareOfCosts * size)
            return false;
        for (int node = 0; node < m_dual.nodeCount(); ++node)
            m_labeling[node] += m_network.isWithSource(node) ? step : 0;
        return true;
    }

    Dual& m_dual;
    const std::vector<PairFactor>& m_pairs;
    std::vector<CostsByDifference> m_tables;
    const Limits& m_limits;
    FlowNetwork m_network;
    /// For each edge, what its messages take off for each unit of the difference.
    std::vector<double> m_slopes;
    Labeling m_labeling;
};

} // namespace

bool solveConvex(Dual& dual, const std::function<void(const Labeling&)>& offer, const Limits& limits)
{
    const Graph& graph = dual.graph();
    if (!graph.hasOnlyPairs())
        return false;
    std::vector<CostsByDifference> tables;
    for (const PairFactor& pair : graph.pairs) {
        tables.resize(std::max(sizeOf(tables), pair.table + 1));
        if (!tables[pair.table].values.empty())
            continue;
        limits.throwIfReached();
        tables[pair.table] = byDifference(graph.tables, pair.table);
        if (tables[pair.table].values.empty())
            return false;
    }
    for (int node = 0; node < graph.nodeCount(); ++node)
        if (!isConvex({dual.unary(node), static_cast<std::size_t>(graph.labelCounts[node])}))
            return false;

    ConvexDescent descent(dual, std::move(tables), limits);
    const auto labels = static_cast<unsigned>(std::ranges::max(graph.labelCounts));
    for (auto step = static_cast<int>(std::bit_floor(std::max(1U, labels / 4))); step > 0; step /= 2) {
        descent.descend(step);
        offer(descent.labeling());
    }
    descent.writeMessages();
    return true;
}

} // namespace tightrope
