// The part of a formulation that turns tables into conflicts, rows and columns.

#include "core/model/function_algebra.h"
#include "core/search/constraints/formulation.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace tightrope
{
namespace
{

/// The one cost of all its allowed entries; nothing if they differ.
std::optional<double> onlyCost(std::span<const double> costs)
{
    const double least = std::ranges::min(costs);
    const bool isEven = std::ranges::all_of(costs, [least](double cost) { return cost == least || cost == forbidden; });
    return isEven ? std::optional(least) : std::nullopt;
}

/// The costs where two labels agree and where they differ, if the table has no others and the first is lower.
std::optional<PottsCosts> attractivePotts(std::span<const double> costs, std::span<const Label> rows,
                                          std::span<const Label> columns)
{
    const auto [same, differ] = std::ranges::minmax(costs);
    for (auto cost = costs.begin(); const Label row : rows)
        for (const Label column : columns)
            if (*cost++ != (row == column ? same : differ))
                return std::nullopt;
    return differ < forbidden ? std::optional(PottsCosts{same, differ}) : std::nullopt;
}

} // namespace

void Formulation::readTables(const Limits& limits)
{
    for (int position = 0; position < nodeCount(); ++position) {
        limits.throwIfReached();
        const int node = m_nodes[position];
        for (int index = 0; index < m_graph.node(node).degree; ++index) {
            const Link& link = m_graph.links(node)[index];
            bool isFirst = true;
            bool leadsOut = false;
            m_graph.forOthers(node, link, [&](int other) {
                isFirst = isFirst && node < other;
                leadsOut = leadsOut || positionOf(other) < 0;
            });
            // A table that leads out keeps what the node has given it.
            for (const Label label : leadsOut ? std::span(m_alive[position]) : std::span<Label>())
                m_vertexCosts[m_conflicts.vertexOf(position, label)] -=
                    m_dual.message(m_graph.node(node).message(index))[label];
            if (leadsOut || !isFirst)
                continue;
            m_tables.push_back(link.factor + (link.isPair() ? 0 : sizeOf(m_graph.pairs)));
            if (!noteConflicts(tableAt(m_tables.back())))
                m_unfinished.push_back(m_tables.back());
        }
    }
}

Formulation::Table Formulation::tableAt(int index) const
{
    Table table;
    if (index < sizeOf(m_graph.pairs)) {
        const PairFactor& pair = m_graph.pairs[index];
        table.scope = {positionOf(pair.first), positionOf(pair.second)};
        m_graph.tables.select(pair.table, m_alive[table.scope[0]], m_alive[table.scope[1]], table.costs);
    } else {
        const HighOrderFactor& factor = m_graph.highOrder[index - sizeOf(m_graph.pairs)];
        std::vector<std::span<const Label>> labels;
        for (const int node : factor.scope)
            labels.emplace_back(m_alive[table.scope.emplace_back(positionOf(node))]);
        table.costs = restrictFunction(*factor.function, labels).expanded();
    }
    table.shape.reserve(table.scope.size());
    for (const int node : table.scope)
        table.shape.push_back(sizeOf(m_alive[node]));
    return table;
}

// Two labels clash if the table allows no entry with both.
bool Formulation::noteConflicts(const Table& table)
{
    const int arity = sizeOf(table.scope);
    const bool forbids = std::ranges::max(table.costs) == forbidden;
    Labeling tuple(arity);
    Flags isAllowed;
    for (int second = 1; forbids && second < arity; ++second) {
        for (int first = 0; first < second; ++first) {
            const int width = table.shape[second];
            isAllowed.assign(static_cast<std::size_t>(table.shape[first]) * width, 0);
            for (const double cost : table.costs) {
                if (cost < forbidden)
                    isAllowed[tuple[first] * width + tuple[second]] = true;
                nextTuple(tuple, table.shape);
            }
            for (int pair = 0; pair < sizeOf(isAllowed); ++pair)
                if (!isAllowed[pair])
                    m_conflicts.add(aliveVertex(table.scope[first], pair / width),
                                    aliveVertex(table.scope[second], pair % width));
        }
    }
    const std::optional<double> cost = arity == 2 || !forbids ? onlyCost(table.costs) : std::nullopt;
    m_program.constant += cost.value_or(0);
    return cost.has_value();
}

void Formulation::addTable(int index)
{
    const Table table = tableAt(index);
    if (!addAsNoGoods(table, index) && !addAsProduct(table, index) && !addAsPotts(table, index))
        addAsEntries(table, index);
}

bool Formulation::clashes(const Table& table, std::span<const Label> tuple) const
{
    for (int second = 1; second < sizeOf(tuple); ++second)
        for (int first = 0; first < second; ++first)
            if (std::ranges::binary_search(m_conflicts.rivalsOf(aliveVertex(table.scope[first], tuple[first])),
                                           aliveVertex(table.scope[second], tuple[second])))
                return true;
    return false;
}

// Where most tuples are forbidden, the few others make a smaller and tighter program.
bool Formulation::addAsNoGoods(const Table& table, int index)
{
    const std::optional<double> cost = onlyCost(table.costs);
    if (!cost)
        return false;
    std::vector<Row> rows;
    const auto allowed = std::ranges::count(table.costs, *cost);
    Labeling tuple(table.scope.size());
    for (const double own : table.costs) {
        if (own > *cost && !clashes(table, tuple)) {
            if (sizeOf(rows) >= allowed)
                return false;
            std::vector<Term> terms;
            terms.reserve(tuple.size());
            for (int position = 0; position < sizeOf(tuple); ++position)
                terms.push_back({aliveVertex(table.scope[position], tuple[position]), 1});
            rows.push_back(rowOf(terms, -forbidden, sizeOf(terms) - 1, Row::Owner::Table, index));
        }
        nextTuple(tuple, table.shape);
    }
    m_program.constant += *cost;
    m_program.lazyRows.insert(m_program.lazyRows.end(), rows.begin(), rows.end());
    return true;
}

void Formulation::hand(int table, int vertex, long double cost)
{
    m_vertexCosts[vertex] += cost;
    m_handed.push_back({table, vertex, static_cast<double>(cost)});
}

void Formulation::addExcess(long double cost, std::span<const Term> terms, double offset, int index)
{
    Row& row = m_program.rows.emplace_back(rowOf(terms, -forbidden, offset, Row::Owner::Table, index));
    row.columns.push_back(m_program.addColumn(cost));
    row.coefficients.push_back(-1);
}

// Three entries of a table of two by two are a sum of unaries. The fourth is chosen so that it costs no less than that.
bool Formulation::addAsProduct(const Table& table, int index)
{
    const std::vector<double>& costs = table.costs;
    if (table.shape != Shape{2, 2} || std::ranges::count(costs, forbidden) > 1)
        return false;
    const auto excessAt = [&](int entry) {
        return static_cast<long double>(costs[entry]) + costs[entry ^ 3] - costs[entry ^ 1] - costs[entry ^ 2];
    };
    const auto highest = static_cast<int>(std::ranges::max_element(costs) - costs.begin());
    const int odd = excessAt(highest) >= 0 ? highest : highest ^ 1;
    const std::array terms{Term{aliveVertex(table.scope[0], odd / 2), 1},
                           Term{aliveVertex(table.scope[1], odd % 2), 1}};
    const long double base = costs[odd ^ 3];
    m_program.constant += base;
    hand(index, terms[0].vertex, costs[odd ^ 1] - base);
    hand(index, terms[1].vertex, costs[odd ^ 2] - base);
    if (costs[odd] < forbidden && excessAt(odd) > 0)
        addExcess(excessAt(odd), terms, 1, index);
    return true;
}

// The two differ exactly if the first has a label that the second has not.
bool Formulation::addAsPotts(const Table& table, int index)
{
    const int first = table.scope[0];
    const int second = table.scope[1];
    const auto potts =
        table.scope.size() == 2 ? attractivePotts(table.costs, m_alive[first], m_alive[second]) : std::nullopt;
    if (!potts)
        return false;
    m_program.constant += potts->same;
    const long double weight = static_cast<long double>(potts->differ) - potts->same;
    for (const Label label : m_alive[first]) {
        if (std::ranges::binary_search(m_alive[second], label))
            addExcess(
                weight,
                std::array{Term{m_conflicts.vertexOf(first, label), 1}, Term{m_conflicts.vertexOf(second, label), -1}},
                0, index);
        else
            hand(index, m_conflicts.vertexOf(first, label), weight);
    }
    return true;
}

void Formulation::addAsEntries(const Table& table, int index)
{
    std::vector<int> firstRows;
    for (const int node : table.scope) {
        firstRows.push_back(sizeOf(m_program.rows));
        for (int rank = 0; rank < sizeOf(m_alive[node]); ++rank)
            m_program.rows.push_back(
                rowOf(std::array{Term{aliveVertex(node, rank), 1}}, 0, 0, Row::Owner::Table, index));
    }
    Labeling tuple(table.scope.size());
    for (const double cost : table.costs) {
        const int column = cost < forbidden ? m_program.addColumn(cost) : -1;
        for (int position = 0; column >= 0 && position < sizeOf(tuple); ++position) {
            Row& row = m_program.rows[firstRows[position] + tuple[position]];
            row.columns.push_back(column);
            row.coefficients.push_back(-1);
        }
        nextTuple(tuple, table.shape);
    }
}

FormulationSize formulationSize(const Dual& dual, double maxColumns)
{
    const Graph& graph = dual.graph();
    FormulationSize size{.forbidsSomething = !graph.members.empty() || !graph.linear.empty()};
    for (const int labels : graph.labelCounts)
        size.labelColumns += labels - 1;
    for (int clique = 0; clique < graph.cliqueCount(); ++clique)
        size.entries += 1.0 * graph.clique(clique).size() * graph.clique(clique).size();
    const Labeling everyLabel = indicesBelow(graph.maxStride());
    std::vector<double> columnsOfTables(graph.tables.count(), -1);
    std::vector<double> costs;
    for (auto pair = graph.pairs.begin(); pair != graph.pairs.end() && size.tableColumns <= maxColumns; ++pair) {
        const auto rows = std::span(everyLabel).first(graph.labelCounts[pair->first]);
        const auto columns = std::span(everyLabel).first(graph.labelCounts[pair->second]);
        double& own = columnsOfTables[pair->table];
        if (own < 0) {
            graph.tables.select(pair->table, rows, columns, costs);
            const auto forbiddenEntries = static_cast<int>(std::ranges::count(costs, forbidden));
            size.forbidsSomething = size.forbidsSomething || forbiddenEntries > 0;
            own = onlyCost(costs)                       ? 0
                : costs.size() == 4                     ? 1 - std::min(1, forbiddenEntries)
                : attractivePotts(costs, rows, columns) ? sizeOf(rows)
                                                        : sizeOf(costs) - forbiddenEntries;
        }
        size.entries += 1.0 * sizeOf(rows) * sizeOf(columns);
        size.tableColumns += own;
    }
    for (const HighOrderFactor& factor : graph.highOrder) {
        const CostFunction::Summary summary = factor.function->summary();
        const double entries = entryCount(factor.function->shape());
        size.entries += entries * sizeOf(factor.scope);
        size.forbidsSomething = size.forbidsSomething || summary.forbiddenEntries > 0;
        size.gates += 2.0 * summary.forbiddenEntries >= entries ? 1 : 0;
        size.tableColumns += summary.minimum < summary.maximum ? entries - summary.forbiddenEntries : 0;
    }
    return size;
}

} // namespace tightrope
