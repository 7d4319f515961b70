#include "core/search/constraints/formulation.h"

#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

namespace tightrope
{

namespace
{

std::vector<int> labelCountsOf(const Graph& graph, std::span<const int> nodes)
{
    std::vector<int> counts(nodes.size());
    std::ranges::transform(nodes, counts.begin(), [&](int node) { return graph.labelCounts[node]; });
    return counts;
}

} // namespace

Formulation::Formulation(const Dual& dual, std::span<const int> nodes, double constant, const Limits& limits)
    : m_dual(dual)
    , m_graph(dual.graph())
    , m_nodes(nodes)
    , m_conflicts(labelCountsOf(dual.graph(), nodes))
{
    m_program.constant = constant;
    readNodes();
    readTables(limits);
    readCliques();
    m_conflicts.finish(true);
    placeColumns();
    for (const int table : m_unfinished) {
        limits.throwIfReached();
        addTable(table);
    }
    for (const int index : m_linear)
        addLinear(index);
    for (int vertex = 0; vertex < sizeOf(m_vertexCosts); ++vertex)
        addCost(vertex, m_vertexCosts[vertex]);
}

int Formulation::positionOf(int node) const
{
    if (nodeCount() == m_graph.nodeCount())
        return node;
    const auto found = std::ranges::lower_bound(m_nodes, node);
    return found != m_nodes.end() && *found == node ? static_cast<int>(found - m_nodes.begin()) : -1;
}

bool Formulation::isInside(std::span<const int> scope) const
{
    return std::ranges::all_of(scope, [this](int node) { return positionOf(node) >= 0; });
}

void Formulation::readNodes()
{
    for (int position = 0; position < nodeCount(); ++position) {
        const int node = m_nodes[position];
        Labeling& alive = m_alive.emplace_back();
        for (Label label = 0; label < m_graph.labelCounts[node]; ++label) {
            m_nodeOfVertex.push_back(position);
            m_vertexCosts.push_back(m_dual.unary(node)[label]);
            if (m_dual.isAlive(node, label))
                alive.push_back(label);
        }
        for (const int index : m_graph.linearAt(node))
            if (m_graph.linear[index].scope[0] == node && isInside(m_graph.linear[index].scope))
                m_linear.push_back(index);
        for (const int member : m_graph.memberships(node))
            if (m_dual.isAlive(node, m_graph.members[member].label))
                m_cliques.push_back(m_graph.members[member].clique);
    }
    std::ranges::sort(m_linear);
    std::ranges::sort(m_cliques);
    m_cliques.erase(std::unique(m_cliques.begin(), m_cliques.end()), m_cliques.end());
}

double Formulation::bestOutside(int clique) const
{
    double best = 0;
    for (int member = m_graph.clique(clique).begin; member < m_graph.clique(clique).end; ++member)
        if (positionOf(m_graph.members[member].node) < 0)
            best = std::min(best, m_dual.cliqueMessages[member]);
    return best;
}

// As in cutOut(), the best member outside has a clique unless one inside takes it.
void Formulation::readCliques()
{
    std::vector<int> inside;
    for (const int clique : m_cliques) {
        const double outside = bestOutside(clique);
        m_program.constant += outside;
        inside.clear();
        for (int member = m_graph.clique(clique).begin; member < m_graph.clique(clique).end; ++member) {
            const auto [node, label, own] = m_graph.members[member];
            if (positionOf(node) < 0 || !m_dual.isAlive(node, label))
                continue;
            const int vertex = m_conflicts.vertexOf(positionOf(node), label);
            m_vertexCosts[vertex] -= outside;
            for (const int earlier : inside)
                m_conflicts.add(earlier, vertex);
            inside.push_back(vertex);
        }
    }
}

// The label without a column is the one in the fewest rows, which keeps those short.
void Formulation::placeColumns()
{
    std::vector<int> uses(m_conflicts.vertexCount());
    for (const int index : m_linear)
        m_graph.linear[index].forEachNode([&](int node, std::span<const double> coefficients) {
            for (Label label = 0; label < sizeOf(coefficients); ++label)
                uses[m_conflicts.vertexOf(positionOf(node), label)] += coefficients[label] != 0 ? 1 : 0;
        });
    m_columnOfVertex.assign(m_conflicts.vertexCount(), deadLabel);
    m_firstColumns = {0};
    for (int node = 0; node < nodeCount(); ++node) {
        const Label plainest = std::ranges::min(m_alive[node], {}, [&](Label label) {
            const int vertex = m_conflicts.vertexOf(node, label);
            return std::pair(uses[vertex] + sizeOf(m_conflicts.rivalsOf(vertex)), m_vertexCosts[vertex]);
        });
        m_defaults.push_back(m_conflicts.vertexOf(node, plainest));
        Row atMostOne{.upper = 1, .owner = Row::Owner::Node};
        for (const Label label : m_alive[node]) {
            const int vertex = m_conflicts.vertexOf(node, label);
            m_columnOfVertex[vertex] = label == plainest ? defaultLabel : m_program.addColumn(0);
            if (label == plainest)
                continue;
            m_vertexOfColumn.push_back(vertex);
            atMostOne.columns.push_back(m_columnOfVertex[vertex]);
            atMostOne.coefficients.push_back(1);
        }
        m_firstColumns.push_back(labelColumnCount());
        if (atMostOne.columns.size() > 1)
            m_program.rows.push_back(std::move(atMostOne));
    }
}

void Formulation::addCost(int vertex, long double cost)
{
    if (columnOf(vertex) >= 0)
        m_program.costs[columnOf(vertex)] += cost;
    if (columnOf(vertex) != defaultLabel)
        return;
    m_program.constant += cost;
    for (int column = columnsOf(nodeOf(vertex)).begin; column < columnsOf(nodeOf(vertex)).end; ++column)
        m_program.costs[column] -= cost;
}

Row Formulation::rowOf(std::span<const Term> terms, double lower, double upper, Row::Owner owner, int index) const
{
    std::vector<std::pair<int, double>> entries;
    long double shift = 0;
    for (const auto& [vertex, coefficient] : terms) {
        if (columnOf(vertex) >= 0)
            entries.emplace_back(columnOf(vertex), coefficient);
        if (columnOf(vertex) != defaultLabel)
            continue;
        shift += coefficient;
        for (int column = columnsOf(nodeOf(vertex)).begin; column < columnsOf(nodeOf(vertex)).end; ++column)
            entries.emplace_back(column, -coefficient);
    }
    std::ranges::sort(entries);
    Row row{{}, {}, static_cast<double>(lower - shift), static_cast<double>(upper - shift), owner, index};
    for (auto entry = entries.begin(); entry != entries.end();) {
        const int column = entry->first;
        double sum = 0;
        for (; entry != entries.end() && entry->first == column; ++entry)
            sum += entry->second;
        if (sum != 0) {
            row.columns.push_back(column);
            row.coefficients.push_back(sum);
        }
    }
    return row;
}

Row Formulation::cliqueRow(std::span<const int> vertices, int index) const
{
    std::vector<Term> terms;
    terms.reserve(vertices.size());
    for (const int vertex : vertices)
        terms.push_back({vertex, 1});
    return rowOf(terms, -forbidden, 1, Row::Owner::Clique, index);
}

// Its price comes out of the unaries again, since the row gets one of its own.
void Formulation::addLinear(int index)
{
    const LinearFactor& factor = m_graph.linear[index];
    const LinearCosts& costs = factor.costs();
    const long double price = m_dual.linearPrice(index);
    m_program.constant += price * factor.limitFor(m_dual.linearPrice(index));
    std::vector<Term> terms;
    factor.forEachNode([&](int node, std::span<const double> coefficients) {
        for (Label label = 0; label < sizeOf(coefficients); ++label) {
            const int vertex = m_conflicts.vertexOf(positionOf(node), label);
            m_vertexCosts[vertex] -= price * coefficients[label];
            if (coefficients[label] != 0)
                terms.push_back({vertex, coefficients[label]});
        }
    });
    Row row = rowOf(terms, costs.atLeast, costs.atMost, Row::Owner::Linear, index);
    row.isWhole = costs.isWhole() && (std::isinf(row.lower) || isWholeCost(row.lower))
        && (std::isinf(row.upper) || isWholeCost(row.upper));
    const auto [least, most] = costs.sumRange(factor.function->shape());
    for (const auto& [miss, sign] : {std::pair(costs.atLeast - least, 1.0), std::pair(most - costs.atMost, -1.0)}) {
        if (!costs.isHard() && miss > 0) {
            row.columns.push_back(m_program.addColumn(costs.penalty, miss));
            row.coefficients.push_back(sign);
        }
    }
    m_program.rows.push_back(std::move(row));
}

std::vector<double> Formulation::weightsAt(std::span<const double> point) const
{
    std::vector<double> weights(m_conflicts.vertexCount());
    for (const int vertex : m_defaults)
        weights[vertex] = 1;
    for (int column = 0; column < labelColumnCount(); ++column) {
        weights[vertexOf(column)] = point[column];
        weights[m_defaults[nodeOf(vertexOf(column))]] -= point[column];
    }
    return weights;
}

std::vector<double> Formulation::pointOf(std::span<const Label> labeling) const
{
    std::vector<double> point(labelColumnCount());
    for (int node = 0; node < nodeCount(); ++node)
        if (const int column = columnOf(m_conflicts.vertexOf(node, labeling[node])); column >= 0)
            point[column] = 1;
    return point;
}

// A row that follows from one table alone is a message of that table: the labels pay the row's price, and the table
// gets it. What the rows leave open, such as a constant for each node, is settled by taking each minimum anew.
Reparametrization Formulation::multipliersOf(std::span<const Row> rows, std::span<const double> prices,
                                             std::span<const std::vector<int>> cliques) const
{
    std::map<std::pair<int, int>, double> messages;
    for (const auto& [table, vertex, cost] : m_handed)
        messages[{table, vertex}] -= cost;
    std::map<int, double> linearPrices;
    Reparametrization result;
    const auto addMember = [&](int vertex, double message) {
        const auto [node, label] = m_conflicts.labelOf(vertex);
        result.cliqueNodes.push_back(m_nodes[node]);
        result.cliqueLabels.push_back(label);
        result.cliqueMessages.push_back(message);
    };
    // The dual's own cliques come first, so that a row with the same members has the last word.
    for (const int clique : m_cliques) {
        const double outside = bestOutside(clique);
        result.cliqueSizes.push_back(m_graph.clique(clique).size());
        for (int member = m_graph.clique(clique).begin; member < m_graph.clique(clique).end; ++member) {
            const auto [node, label, own] = m_graph.members[member];
            result.cliqueNodes.push_back(node);
            result.cliqueLabels.push_back(label);
            result.cliqueMessages.push_back(positionOf(node) >= 0             ? outside
                                                : m_dual.isAlive(node, label) ? m_dual.cliqueMessages[member]
                                                                              : 0);
        }
    }
    for (int index = 0; index < sizeOf(rows); ++index) {
        const Row& row = rows[index];
        if (prices[index] == 0)
            continue;
        for (int entry = 0; row.owner == Row::Owner::Table && entry < sizeOf(row.columns); ++entry)
            if (row.columns[entry] < labelColumnCount())
                messages[{row.index, vertexOf(row.columns[entry])}] += prices[index] * row.coefficients[entry];
        if (row.owner == Row::Owner::Linear)
            linearPrices[row.index] = -prices[index];
        if (row.owner == Row::Owner::Clique) {
            result.cliqueSizes.push_back(sizeOf(cliques[row.index]));
            for (const int vertex : cliques[row.index])
                addMember(vertex, prices[index]);
        }
    }
    for (const int table : m_tables) {
        const std::vector<int> scope = tableAt(table).scope;
        result.scopeSizes.push_back(sizeOf(scope));
        for (const int node : scope) {
            result.scopeNodes.push_back(m_nodes[node]);
            for (Label label = 0; label < m_graph.labelCounts[m_nodes[node]]; ++label) {
                const auto found = messages.find({table, m_conflicts.vertexOf(node, label)});
                result.messages.push_back(found == messages.end() ? 0 : found->second);
            }
        }
    }
    for (const int index : m_linear) {
        const double penalty = m_graph.linear[index].costs().penalty;
        result.linearFactors.push_back(m_graph.linear[index].source);
        result.linearPrices.push_back(std::clamp(linearPrices[index], -penalty, penalty));
    }
    return result;
}

} // namespace tightrope
