#include "core/exact/restricted_lp.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// Costs and weights below this are rounding errors.
constexpr double lpNoise = 1e-10;

Labeling firstLabels(const KeptLabels& kept)
{
    Labeling labeling(kept.size());
    std::ranges::transform(kept, labeling.begin(), [](const Labeling& labels) { return labels[0]; });
    return labeling;
}

} // namespace

RestrictedLp::RestrictedLp(const Dual& dual, const KeptLabels& kept, double maxColumns)
    : m_kept(kept)
    , m_pairCouples(dual.graph().pairs.size())
    , m_largerCouples(dual.graph().highOrder.size())
{
    const Graph& graph = dual.graph();
    const auto hasChoice = [&kept](int node) { return kept[node].size() > 1; };
    Flags isInLp(kept.size());
    for (int node = 0; node < sizeOf(kept); ++node) {
        isInLp[node] = hasChoice(node) ? 1 : 0;
        m_columns += hasChoice(node) ? sizeOf(kept[node]) : 0;
    }

    Labeling labeling = firstLabels(kept);
    const auto addIfCoupling = [&](std::span<const int> scope, std::span<const Offset> messages, auto costNow) {
        const auto choosers = std::ranges::count_if(scope, hasChoice);
        if (choosers == 0 || m_isTooLarge)
            return false;
        const Shape shape = shapeOf(scope);
        m_isTooLarge = m_columns + entryCount(shape) > maxColumns;
        if (m_isTooLarge)
            return false;
        std::vector<double> costs;
        Labeling ranks(scope.size());
        do {
            for (int position = 0; position < sizeOf(scope); ++position)
                labeling[scope[position]] = kept[scope[position]][ranks[position]];
            costs.push_back(costNow());
        } while (nextTuple(ranks, shape));
        if (std::ranges::none_of(costs, [&](double cost) { return choosers > 1 ? cost != 0 : cost == forbidden; }))
            return false;
        m_columns += sizeOf(costs);
        for (const int node : scope)
            isInLp[node] = true;
        m_tables.push_back({{scope.begin(), scope.end()}, {messages.begin(), messages.end()}, std::move(costs)});
        return true;
    };
    for (int index = 0; index < sizeOf(graph.pairs); ++index) {
        const PairFactor& pair = graph.pairs[index];
        m_pairCouples[index] =
            addIfCoupling(std::array{pair.first, pair.second}, std::array{pair.firstMessage, pair.secondMessage},
                          [&] { return graph.tables.at(pair.table, labeling[pair.first], labeling[pair.second]); });
    }
    for (int index = 0; index < sizeOf(graph.highOrder); ++index) {
        const HighOrderFactor& factor = graph.highOrder[index];
        m_largerCouples[index] =
            addIfCoupling(factor.scope, factor.messages, [&] { return dual.tableCost(factor, labeling); });
    }
    m_nodes = flaggedIndices(isInLp);
}

Shape RestrictedLp::shapeOf(std::span<const int> scope) const
{
    Shape shape(scope.size());
    std::ranges::transform(scope, shape.begin(), [this](int node) { return sizeOf(m_kept[node]); });
    return shape;
}

void RestrictedLp::emptyOtherTables(Dual& dual, Flags& changed, bool isFirstCall) const
{
    const Graph& graph = dual.graph();
    Labeling labeling = firstLabels(m_kept);
    const auto emptyInto = [&](int node, int firstLink) {
        for (int link = firstLink; link < graph.node(node).degree; ++link) {
            if (const Link& end = graph.links(node)[link]; (end.isPair() ? m_pairCouples : m_largerCouples)[end.factor])
                continue;
            for (const Label label : m_kept[node]) {
                labeling[node] = label;
                if (const double cost = dual.reparametrizedCost(node, link, labeling); std::abs(cost) > lpNoise) {
                    dual.message(graph.node(node).message(link))[label] -= cost;
                    changed[node] = true;
                }
            }
        }
        labeling[node] = m_kept[node][0];
    };
    // A node with a choice goes first, since the LP can pass on what it takes.
    for (const int node : m_nodes)
        if (m_kept[node].size() > 1)
            emptyInto(node, 0);
    for (int node = 0; isFirstCall && node < graph.nodeCount(); ++node)
        if (m_kept[node].size() == 1)
            emptyInto(node, graph.node(node).earlierEnd);
}

Model RestrictedLp::costs(const Dual& dual) const
{
    Model model;
    Workspace space(dual.graph());
    for (const int node : m_nodes) {
        dual.reparametrizedUnary(node, space.costs());
        std::vector<double> costs;
        for (const Label label : m_kept[node])
            costs.push_back(space.costs()[label]);
        const double least = std::ranges::min(costs);
        for (double& cost : costs)
            cost -= least;
        const int variable = model.addVariable(sizeOf(costs));
        model.addFactor({{model.labelCount(variable)}, DenseCosts{std::move(costs)}}, std::array{variable});
    }
    for (const Table& table : m_tables) {
        const Shape shape = shapeOf(table.scope);
        std::vector<double> costs = table.costs;
        Labeling ranks(shape.size());
        for (double& cost : costs) {
            for (int position = 0; position < sizeOf(shape); ++position)
                cost += dual.message(table.messages[position])[m_kept[table.scope[position]][ranks[position]]];
            nextTuple(ranks, shape);
        }
        std::vector<int> scope = table.scope;
        for (int& node : scope)
            node = static_cast<int>(std::ranges::lower_bound(m_nodes, node) - m_nodes.begin());
        model.addFactor({shape, DenseCosts{std::move(costs)}}, scope);
    }
    return model;
}

void RestrictedLp::addMessages(const LpSolution& solution, Dual& dual, Flags& changed) const
{
    auto value = solution.messages.messages.begin();
    for (const Table& table : m_tables) {
        for (int position = 0; position < sizeOf(table.scope); ++position) {
            for (const Label label : m_kept[table.scope[position]])
                dual.message(table.messages[position])[label] += *value++;
            changed[table.scope[position]] = true;
        }
    }
}

LpPoint RestrictedLp::pointOf(const LpSolution& solution, const Graph& graph) const
{
    const auto matters = [](double weight) { return weight > 10 * lpNoise; };
    LpPoint point{firstLabels(m_kept)};
    for (int variable = 0; variable < sizeOf(m_nodes); ++variable) {
        const int node = m_nodes[variable];
        const std::vector<double>& weights = solution.weights[variable];
        point.labeling[node] = m_kept[node][std::ranges::max_element(weights) - weights.begin()];
        if (std::ranges::count_if(weights, matters) < 2)
            continue;
        std::vector<double>& fractions = point.fractions[node] = std::vector<double>(graph.labelCounts[node]);
        for (int rank = 0; rank < sizeOf(weights); ++rank)
            fractions[m_kept[node][rank]] = matters(weights[rank]) ? weights[rank] : 0;
    }

    auto weight = solution.entryWeights.begin();
    for (const Table& table : m_tables) {
        const Shape shape = shapeOf(table.scope);
        std::vector<LpPoint::Entry> entries;
        Labeling ranks(shape.size());
        do {
            if (const double own = *weight++; matters(own)) {
                Labeling& labels = entries.emplace_back(LpPoint::Entry{ranks, own}).labels;
                for (int position = 0; position < sizeOf(shape); ++position)
                    labels[position] = m_kept[table.scope[position]][ranks[position]];
            }
        } while (nextTuple(ranks, shape));
        if (entries.size() > 1)
            point.tables.emplace(table.scope, std::move(entries));
    }
    return point;
}

int RestrictedLp::entriesUsedBy(const LpPoint& point) const
{
    int count = 0;
    for (const int node : m_nodes)
        for (const Label label : m_kept[node])
            count += point.weight(node, label) > 0 ? 1 : 0;
    for (const Table& table : m_tables)
        count += point.tables.contains(table.scope) ? sizeOf(point.tables.at(table.scope)) : 1;
    return count;
}

} // namespace tightrope
