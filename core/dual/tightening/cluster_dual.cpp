#include "core/dual/tightening/cluster_dual.h"

#include "core/support/disjoint_sets.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace tightrope
{

ClusterDual::ClusterDual(const HardProblem& problem)
    : m_nodeCount(problem.reduction.nodeCount())
    , m_constant(problem.constant.value())
    , m_tablesAt(m_nodeCount)
{
    for (const bool ofNodes : {true, false})
        for (const auto& [scope, values] : problem.tables)
            if ((scope.size() == 1) == ofNodes)
                addTable(scope, values);
    addSharedTables();
    for (int table = m_nodeCount; table < sizeOf(tables); ++table)
        linkChildren(table);
    beliefs = costs;
}

int ClusterDual::addTable(const std::vector<int>& scope, std::span<const double> values)
{
    for (const int node : scope)
        if (scope.size() > 1)
            m_tablesAt[node].push_back(sizeOf(tables));
    tables.push_back({scope, sizeOf(costs), sizeOf(values)});
    costs.insert(costs.end(), values.begin(), values.end());
    return sizeOf(tables) - 1;
}

void ClusterDual::addSharedTables()
{
    std::set<std::vector<int>> wanted;
    for (std::vector<int> wide : m_tablesAt) {
        std::erase_if(wide, [this](int table) { return tables[table].scope.size() < 3; });
        for (int index = 0; index < sizeOf(wide); ++index) {
            const std::vector<int>& scope = tables[wide[index]].scope;
            for (std::size_t first = 0; scope.size() <= tuning::cycles::maxArityWithPairs && first < scope.size();
                 ++first)
                for (std::size_t second = first + 1; second < scope.size(); ++second)
                    wanted.insert({scope[first], scope[second]});
            for (int other = std::max(0, index - tuning::cycles::maxTablesCompared); other < index; ++other) {
                std::vector<int> shared;
                std::ranges::set_intersection(scope, tables[wide[other]].scope, std::back_inserter(shared));
                if (shared.size() > 1)
                    wanted.insert(std::move(shared));
            }
        }
    }
    for (int table = m_nodeCount; table < sizeOf(tables) && !wanted.empty(); ++table)
        wanted.erase(tables[table].scope);
    for (const std::vector<int>& scope : wanted) {
        std::size_t size = 1;
        for (const int node : scope)
            size *= labelCount(node);
        addTable(scope, std::vector<double>(size));
    }
}

/// Only to the largest tables inside it, since the smaller ones hear through those.
void ClusterDual::linkChildren(int table)
{
    const std::vector<int> scope = tables[table].scope;
    std::vector<int> inside = scope;
    for (const int node : scope.size() > 2 ? scope : std::vector<int>())
        for (const int other : m_tablesAt[node])
            if (other != table && tables[other].scope[0] == node && std::ranges::includes(scope, tables[other].scope))
                inside.push_back(other);
    for (const int child : inside)
        if (std::ranges::none_of(inside, [&](int other) {
                return other != child && std::ranges::includes(tables[other].scope, tables[child].scope);
            }))
            addLink(table, child);
}

void ClusterDual::addLink(int parent, int child)
{
    tables[parent].children.push_back(sizeOf(links));
    tables[child].parents.push_back(sizeOf(links));
    links.push_back({parent, child, sizeOf(messages), sizeOf(m_projections)});
    messages.resize(messages.size() + tables[child].size);
    const std::vector<int>& scope = tables[parent].scope;
    Shape shape;
    for (const int node : scope)
        shape.push_back(labelCount(node));
    Labeling tuple(scope.size());
    do {
        int entry = 0;
        for (std::size_t position = 0, taken = 0; taken < tables[child].scope.size(); ++position) {
            if (scope[position] == tables[child].scope[taken]) {
                entry = entry * shape[position] + tuple[position];
                ++taken;
            }
        }
        m_projections.push_back(entry);
    } while (nextTuple(tuple, shape));
}

int ClusterDual::findPair(int first, int second) const
{
    for (const int table : m_tablesAt[m_tablesAt[first].size() <= m_tablesAt[second].size() ? first : second])
        if (const auto& scope = tables[table].scope; scope.size() == 2 && scope[0] + scope[1] == first + second)
            return table;
    return -1;
}

bool ClusterDual::isCutProblem() const
{
    return std::ranges::all_of(tables,
                               [](const Table& table) { return table.size == (table.scope.size() == 1 ? 2 : 4); });
}

bool ClusterDual::addCycle(const Cycle& cycle)
{
    Ring ring{cycle, {}};
    for (int edge = 0; edge < sizeOf(cycle.nodes); ++edge)
        if (ring.tables.emplace_back(findPair(cycle.nodes[edge], cycle.nodes[cycle.next(edge)])) < 0)
            return false;
    ring.multipliers.assign(cycle.nodes.size(), 0);
    rings.push_back(std::move(ring));
    return true;
}

double ClusterDual::bound()
{
    beliefs = costs;
    // Each belief is a sum whose rounding error is some ulps of its largest term, for each term.
    std::vector<double> sizes(tables.size());
    std::vector<int> terms(tables.size(), 2);
    const auto note = [&](int table, double size) {
        sizes[table] += size;
        ++terms[table];
    };
    for (const Link& link : links) {
        const double* message = messages.data() + link.firstMessage;
        const Table& parent = tables[link.parent];
        const int* projected = projection(link);
        double largest = 0;
        for (int entry = 0; entry < tables[link.child].size; ++entry) {
            beliefs[tables[link.child].first + entry] += message[entry];
            largest = std::max(largest, std::abs(message[entry]));
        }
        for (int entry = 0; entry < parent.size; ++entry)
            beliefs[parent.first + entry] -= message[projected[entry]];
        note(link.parent, largest);
        note(link.child, largest);
    }
    Sum total;
    total += m_constant;
    for (const Ring& ring : rings) {
        for (int edge = 0; edge < sizeOf(ring.nodes) && ring.isUsed(); ++edge) {
            forEntries(ring, edge,
                       [&](int entry, bool isCut) { beliefs[entry] -= isCut ? ring.multipliers[edge] : 0; });
            note(ring.tables[edge], std::abs(ring.multipliers[edge]) * (1 + sizeOf(ring.nodes) / 2.0));
        }
        total += cycleMinimum(ring.multipliers);
    }
    for (int table = 0; table < sizeOf(tables); ++table) {
        const auto own = std::span(beliefs).subspan(tables[table].first, tables[table].size);
        total += *std::min_element(own.begin(), own.end());
        total += -0x1p-52 * terms[table] * sizes[table];
    }
    return std::isfinite(total.value() + std::accumulate(messages.begin(), messages.end(), 0.0)) ? total.value()
                                                                                                 : -forbidden;
}

std::vector<int> ClusterDual::components() const
{
    DisjointSets sets(m_nodeCount);
    for (const Table& table : tables)
        for (const int node : table.scope)
            sets.join(node, table.scope[0]);
    std::vector<int> roots = indicesBelow(m_nodeCount);
    for (int& node : roots)
        node = sets.find(node);
    return roots;
}

std::vector<double> ClusterDual::componentBounds(const std::vector<int>& components) const
{
    std::vector<double> bounds(m_nodeCount);
    for (const Table& table : tables)
        bounds[components[table.scope[0]]] += std::ranges::min(std::span(beliefs).subspan(table.first, table.size));
    for (const Ring& ring : rings)
        bounds[components[ring.nodes[0]]] += cycleMinimum(ring.multipliers);
    return bounds;
}

double ClusterDual::work() const
{
    double edges = 0;
    for (const Ring& ring : rings)
        for (const int table : ring.tables)
            edges += tables[table].size + sizeOf(ring.tables) + 10;
    return 2 * (sizeOf(m_projections) + edges) + 20.0 * sizeOf(links) + 100;
}

} // namespace tightrope
