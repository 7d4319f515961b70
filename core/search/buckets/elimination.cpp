#include "core/search/buckets/elimination.h"

#include "core/search/buckets/projection.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/team.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// The last variable runs fastest.
struct Table {
    std::vector<int> scope;
    std::vector<double> values;
};

class Eliminator
{
public:
    Eliminator(const Model& model, const std::vector<int>& order, const Limits& limits)
        : m_model(model)
        , m_limits(limits)
        , m_rank(order.size())
        , m_buckets(order.size())
    {
        for (int rank = 0; rank < sizeOf(order); ++rank)
            m_rank[order[rank]] = rank;
        for (int factor = 0; factor < model.factorCount(); ++factor)
            file({{model.scope(factor).begin(), model.scope(factor).end()}, model.function(factor).expanded()});
    }

    void eliminate(int node)
    {
        std::vector<int> scope = neighboursOf(node);
        std::vector<Projection> projections;
        for (const Table& table : m_buckets[node])
            projections.emplace_back(scope, table.scope, m_model.labelCounts());
        std::vector<double> least(static_cast<std::size_t>(entryCount(m_model.shapeOf(scope))), forbidden);
        for (Label label = 0; label < m_model.labelCount(node); ++label) {
            if (label == 0 || least.size() > 1000)
                m_limits.throwIfReached();
            m_sums.assign(least.size(), 0);
            for (int index = 0; const Table& table : m_buckets[node])
                projections[index++].add(table.values.data() + label * strideOf(table, node), m_sums.data(), m_alone);
            std::ranges::transform(least, m_sums, least.begin(), [](double a, double b) { return std::min(a, b); });
        }
        file({std::move(scope), std::move(least)});
    }

    /// The node's best label, once all nodes eliminated after it have theirs.
    void choose(int node, Labeling& labeling) const
    {
        std::vector<double> costs(m_model.labelCount(node));
        for (const Table& table : m_buckets[node]) {
            for (Label& label = labeling[node] = 0; label < sizeOf(costs); ++label) {
                std::size_t position = 0;
                for (const int variable : table.scope)
                    position = position * m_model.labelCount(variable) + labeling[variable];
                costs[label] += table.values[position];
            }
        }
        labeling[node] = static_cast<Label>(std::min_element(costs.begin(), costs.end()) - costs.begin());
    }

private:
    void file(Table table)
    {
        const auto first = std::min_element(table.scope.begin(), table.scope.end(),
                                            [this](int a, int b) { return m_rank[a] < m_rank[b]; });
        if (first != table.scope.end())
            m_buckets[*first].push_back(std::move(table));
    }

    /// The one that goes next comes last, so that its bucket reads memory in order.
    std::vector<int> neighboursOf(int node) const
    {
        std::vector<int> scope;
        for (const Table& table : m_buckets[node])
            for (const int other : table.scope)
                if (other != node && std::ranges::count(scope, other) == 0)
                    scope.push_back(other);
        std::ranges::sort(scope, [this](int a, int b) { return m_rank[a] > m_rank[b]; });
        return scope;
    }

    std::ptrdiff_t strideOf(const Table& table, int node) const
    {
        std::ptrdiff_t stride = 1;
        for (auto variable = table.scope.rbegin(); variable != table.scope.rend();
             stride *= m_model.labelCount(*variable++))
            if (*variable == node)
                return stride;
        return 0;
    }

    const Model& m_model;
    const Limits& m_limits;
    std::vector<int> m_rank;
    std::vector<std::vector<Table>> m_buckets;
    std::vector<double> m_sums;
    Team m_alone{1};
};

} // namespace

Labeling eliminate(const Model& model, const std::vector<int>& order, const Limits& limits)
{
    Eliminator eliminator(model, order, limits);
    for (const int node : order)
        eliminator.eliminate(node);
    Labeling labeling(order.size());
    for (auto node = order.rbegin(); node != order.rend(); ++node)
        eliminator.choose(*node, labeling);
    return labeling;
}

} // namespace tightrope
