#include "core/dual/storage/cliques.h"

#include "core/dual/storage/conflict_graph.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace tightrope
{
namespace
{

/// Beyond this many memberships for each label, cliques cost more than the tables they replace.
constexpr int maxMembershipsPerLabel = 4;

/// Covers every edge with greedily grown cliques. Empty if that takes too many members, or finds only pairs.
std::vector<Member> coverByCliques(const ConflictGraph& conflicts, int firstClique)
{
    std::vector<std::vector<int>> uncovered;
    uncovered.reserve(conflicts.vertexCount());
    for (int vertex = 0; vertex < conflicts.vertexCount(); ++vertex)
        uncovered.emplace_back(conflicts.rivalsOf(vertex).begin(), conflicts.rivalsOf(vertex).end());
    std::vector<Member> members;
    int cliques = 0;
    for (int vertex = 0; vertex < conflicts.vertexCount(); ++vertex) {
        for (; !uncovered[vertex].empty(); ++cliques) {
            const std::vector<int> clique = conflicts.grow({vertex, uncovered[vertex].front()});
            for (const int inside : clique) {
                std::erase_if(uncovered[inside], [&](int rival) { return std::ranges::binary_search(clique, rival); });
                const auto [node, label] = conflicts.labelOf(inside);
                members.push_back({node, label, firstClique + cliques});
            }
            if (sizeOf(members) / maxMembershipsPerLabel > conflicts.vertexCount())
                return {};
        }
    }
    return sizeOf(members) > 2 * cliques ? members : std::vector<Member>();
}

int cliqueCountOf(const Factors& factors)
{
    return factors.members.empty() ? 0 : factors.members.back().clique + 1;
}

/// The groups of an all-different or an at-most-one.
class StatedGroups
{
public:
    StatedGroups(const Model& model, const Constraint& constraint)
        : m_model(model)
        , m_constraint(constraint)
    {
        std::map<std::vector<double>, int> sorts;
        for (int position = 0; position < sizeOf(constraint.scope); ++position) {
            const int node = constraint.scope[position];
            const auto [sort, isNew] = sorts.try_emplace(
                constraint.numbers.empty() ? std::vector{1.0 * model.labelCount(node)} : constraint.numbers[position],
                sizeOf(m_sorts));
            m_nodes.emplace_back(node, sort->second);
            if (!isNew)
                continue;
            Groups& groups = m_sorts.emplace_back();
            for (Label label = 0; label < model.labelCount(node); ++label)
                if (const int group = constraint.groupOf(position, label); group >= 0)
                    groups.emplace_back(m_indices.try_emplace(group, sizeOf(m_indices)).first->second, label);
            std::ranges::sort(groups);
        }
        std::ranges::sort(m_nodes);
    }

    /// Whether its tables hold its clashes and nothing else. `sortOf` is room for a number for each variable.
    bool hasPureTables(std::vector<int>& sortOf) const
    {
        for (const auto& [node, sort] : m_nodes)
            sortOf[node] = sort;
        std::array<int, 3> checked{-1, -1, -1};
        return std::ranges::all_of(m_constraint.factors, [&](int factor) {
            const auto scope = m_model.scope(factor);
            if (scope.size() != 2)
                return false;
            const std::array key{m_model.functionIndex(factor), sortOf[scope[0]], sortOf[scope[1]]};
            return std::exchange(checked, key) == key
                || isPure(m_model.function(factor), m_sorts[key[1]], m_sorts[key[2]]);
        });
    }

    /// Adds nothing, and returns false, if no group has three members or one has two labels of a node.
    bool addTo(Factors& factors) const
    {
        std::vector<int> places(m_indices.size());
        for (const Groups& groups : m_sorts)
            if (std::ranges::adjacent_find(groups, {}, &Groups::value_type::first) != groups.end())
                return false;
        for (const auto& [node, sort] : m_nodes)
            for (const auto& [group, label] : m_sorts[sort])
                ++places[group];
        if (places.empty() || std::ranges::max(places) < 3)
            return false;
        std::vector<int> cliques;
        int next = cliqueCountOf(factors);
        int end = sizeOf(factors.members);
        for (int& place : places) {
            cliques.push_back(place > 1 ? next++ : -1);
            place = std::exchange(end, end + (place > 1 ? place : 0));
        }
        factors.members.resize(end);
        for (const auto& [node, sort] : m_nodes)
            for (const auto& [group, label] : m_sorts[sort])
                if (cliques[group] >= 0)
                    factors.members[places[group]++] = {node, label, cliques[group]};
        return true;
    }

private:
    /// The index of each group that a node is in, with its label. Sorted.
    using Groups = std::vector<std::pair<int, Label>>;

    static bool isPure(const WeightedFunction& table, const Groups& rows, const Groups& columns)
    {
        const CostFunction::Summary summary = table.summary();
        double clashes = 0;
        for (const auto& [group, label] : rows)
            for (auto rival = std::ranges::lower_bound(columns, group, {}, &Groups::value_type::first);
                 rival != columns.end() && rival->first == group; ++rival)
                clashes += table(std::array{label, rival->second}) == forbidden ? 1 : 0;
        return summary.minimum == 0 && summary.maximum == 0 && summary.forbiddenEntries == clashes;
    }

    const Model& m_model;
    const Constraint& m_constraint;
    /// By the constraint's number for the group.
    std::map<int, int> m_indices;
    /// Nodes whose labels are numbered alike are of one sort.
    std::vector<Groups> m_sorts;
    std::vector<std::pair<int, int>> m_nodes;
};

} // namespace

Flags addStatedCliques(const Model& model, Factors& factors)
{
    Flags replaced(model.factorCount());
    std::vector<int> sortOf(model.constraints().empty() ? 0 : model.variableCount());
    for (const Constraint& constraint : model.constraints()) {
        // A table with costs tells at once, and a matching mostly has some.
        const auto hasCosts = [&](int factor) { return model.function(factor).summary().maximum != 0; };
        if (constraint.kind == Constraint::Kind::Linear || constraint.factors.empty()
            || hasCosts(constraint.factors[0]))
            continue;
        if (const StatedGroups groups(model, constraint); groups.hasPureTables(sortOf) && groups.addTo(factors))
            for (const int factor : constraint.factors)
                replaced[factor] = true;
    }
    return replaced;
}

void addCliques(Factors& factors)
{
    ConflictGraph conflicts(factors.labelCounts);
    std::vector<PairFactor> remaining;
    std::vector<std::pair<Label, Label>> entries;
    for (const PairFactor& pair : factors.pairs) {
        const bool restIsZero = factors.tables.forbiddenEntries(pair.table, entries);
        const bool few = sizeOf(entries) <= std::max(factors.labelCounts[pair.first], factors.labelCounts[pair.second]);
        if (!few || !restIsZero)
            remaining.push_back(pair);
        if (!few)
            continue;
        for (const auto& [row, column] : entries)
            conflicts.add(conflicts.vertexOf(pair.first, row), conflicts.vertexOf(pair.second, column));
    }
    if (conflicts.isEmpty())
        return;
    conflicts.finish(false);
    const std::vector<Member> members = coverByCliques(conflicts, cliqueCountOf(factors));
    factors.members.insert(factors.members.end(), members.begin(), members.end());
    if (!members.empty())
        factors.pairs = std::move(remaining);
}

} // namespace tightrope
