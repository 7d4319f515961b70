#include "core/search/buckets/elimination.h"

#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr std::size_t entriesPerCheck = 1 << 16;

/// The last variable runs fastest.
struct Table {
    std::vector<int> scope;
    std::vector<double> values;
};

/// Tables that are summed before their common node is minimised out.
struct Group {
    /// The other nodes. The one that goes next comes last, so that its bucket reads memory in order.
    std::vector<int> scope;
    std::vector<const Table*> tables;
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
        const Group group = groupOf(node);
        std::vector<double> values(static_cast<std::size_t>(entryCount(m_model.shapeOf(group.scope))), forbidden);
        forEachSum(node, group, [&](std::size_t entry, double cost) { values[entry] = std::min(values[entry], cost); });
        file({group.scope, std::move(values)});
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

    Group groupOf(int node) const
    {
        Group group;
        for (const Table& table : m_buckets[node]) {
            group.tables.push_back(&table);
            for (const int other : table.scope)
                if (other != node && std::ranges::count(group.scope, other) == 0)
                    group.scope.push_back(other);
        }
        std::ranges::sort(group.scope, [this](int a, int b) { return m_rank[a] > m_rank[b]; });
        return group;
    }

    /// Calls visit(entry, the tables' sum) for each entry of the group's scope and each label of the node.
    template <class Visit>
    void forEachSum(int node, const Group& group, Visit visit) const
    {
        const Shape shape = m_model.shapeOf(group.scope);
        const int width = sizeOf(shape);
        const int count = sizeOf(group.tables);
        std::vector<const double*> cursors(count);
        // For each position, then for the node, each table's step. A step also returns all later positions to zero.
        std::vector<std::ptrdiff_t> steps(static_cast<std::size_t>(width + 1) * count);
        const auto stepsAt = [&](std::ptrdiff_t position) { return steps.data() + position * count; };
        for (int index = 0; index < count; ++index) {
            std::ptrdiff_t rewind = 0;
            for (int position = width; position-- > 0;) {
                const std::ptrdiff_t stride = strideOf(*group.tables[index], group.scope[position]);
                stepsAt(position)[index] = stride - rewind;
                rewind += stride * (shape[position] - 1);
            }
            stepsAt(width)[index] = strideOf(*group.tables[index], node);
            cursors[index] = group.tables[index]->values.data();
        }

        const int labels = m_model.labelCount(node);
        Labeling tuple(width);
        for (std::size_t entry = 0;; ++entry) {
            if (entry % entriesPerCheck == entriesPerCheck - 1)
                m_limits.throwIfReached();
            for (Label label = 0; label < labels; ++label) {
                double cost = 0;
                for (int index = 0; index < count; ++index)
                    cost += cursors[index][label * stepsAt(width)[index]];
                visit(entry, cost);
            }
            int position = width - 1;
            for (; position >= 0 && ++tuple[position] == shape[position]; --position)
                tuple[position] = 0;
            if (position < 0)
                return;
            for (int index = 0; index < count; ++index)
                cursors[index] += stepsAt(position)[index];
        }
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
};

} // namespace

Labeling eliminate(const Model& model, const std::vector<int>& order, const Limits& limits)
{
    Eliminator eliminator(model, order, limits);
    for (const int node : order) {
        limits.throwIfReached();
        eliminator.eliminate(node);
    }
    Labeling labeling(order.size());
    for (auto node = order.rbegin(); node != order.rend(); ++node)
        eliminator.choose(*node, labeling);
    return labeling;
}

} // namespace tightrope
