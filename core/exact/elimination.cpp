#include "core/exact/elimination.h"

#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"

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

    double bound() const { return m_bound.value(); }

    void eliminate(int node, double maxEntries)
    {
        const int labels = m_model.labelCount(node);
        const std::vector<Group> groups = split(node, maxEntries);
        // Mini-buckets that agree on the node's min-marginal lose less by choosing its label apart.
        std::vector<std::vector<double>> marginals(groups.size(),
                                                   std::vector<double>(labels, groups.size() > 1 ? forbidden : 0));
        std::vector<double> mean(labels);
        for (int index = 0; groups.size() > 1 && index < sizeOf(groups); ++index) {
            std::vector<double>& marginal = marginals[index];
            forEachSum(node, groups[index], [&](std::size_t, Label label, double cost) {
                marginal[label] = std::min(marginal[label], cost);
            });
            std::transform(mean.begin(), mean.end(), marginal.begin(), mean.begin(),
                           [&](double sum, double part) { return sum + part / sizeOf(groups); });
        }
        for (int index = 0; index < sizeOf(groups); ++index) {
            std::vector<double>& shift = marginals[index];
            std::transform(mean.begin(), mean.end(), shift.begin(), shift.begin(),
                           [](double target, double own) { return target < forbidden ? target - own : forbidden; });
            std::vector<double> values(static_cast<std::size_t>(entryCount(m_model.shapeOf(groups[index].scope))),
                                       forbidden);
            forEachSum(node, groups[index], [&](std::size_t entry, Label label, double cost) {
                values[entry] = std::min(values[entry], cost + shift[label]);
            });
            file({groups[index].scope, std::move(values)});
        }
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
        if (first == table.scope.end())
            m_bound += table.values[0];
        else
            m_buckets[*first].push_back(std::move(table));
    }

    /// The largest tables go first, each into the first group that it fits.
    std::vector<Group> split(int node, double maxEntries)
    {
        std::vector<Table>& bucket = m_buckets[node];
        if (maxEntries < forbidden)
            std::stable_sort(bucket.begin(), bucket.end(),
                             [](const Table& a, const Table& b) { return a.values.size() > b.values.size(); });
        std::vector<Group> groups;
        for (const Table& table : bucket) {
            const auto isNew = [&](const Group& group, int other) {
                return other != node && std::count(group.scope.begin(), group.scope.end(), other) == 0;
            };
            auto group = std::find_if(groups.begin(), groups.end(), [&](const Group& candidate) {
                double growth = 1;
                for (const int other : table.scope)
                    growth *= isNew(candidate, other) ? m_model.labelCount(other) : 1;
                return growth == 1 || maxEntries == forbidden
                    || growth * entryCount(m_model.shapeOf(candidate.scope)) <= maxEntries;
            });
            if (group == groups.end())
                group = groups.emplace(groups.end());
            group->tables.push_back(&table);
            for (const int other : table.scope)
                if (isNew(*group, other))
                    group->scope.push_back(other);
        }
        for (Group& group : groups)
            std::sort(group.scope.begin(), group.scope.end(), [this](int a, int b) { return m_rank[a] > m_rank[b]; });
        return groups;
    }

    /// Calls visit(entry, label, the tables' sum) for each entry of the group's scope and each label of the node.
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
                visit(entry, label, cost);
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
    Sum m_bound;
};

} // namespace

Elimination eliminate(const Model& model, const std::vector<int>& order, const Limits& limits, double maxEntries)
{
    Eliminator eliminator(model, order, limits);
    for (const int node : order) {
        limits.throwIfReached();
        eliminator.eliminate(node, maxEntries);
    }
    Labeling labeling(order.size());
    for (auto node = order.rbegin(); node != order.rend(); ++node)
        eliminator.choose(*node, labeling);
    return {std::move(labeling), eliminator.bound()};
}

} // namespace tightrope
