#include "core/dual/storage/subproblem.h"

#include "core/dual/storage/high_order.h"
#include "core/model/function_algebra.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <unordered_map>

namespace tightrope
{
namespace
{

/// What became of one of the parent's nodes.
struct Fate {
    static constexpr int held = -1;
    static constexpr int outside = -2;
    int node;    ///< In the subproblem, or one of the above.
    Label label; ///< If held.

    bool isFree() const { return node >= 0; }
};

class Cutter
{
public:
    Cutter(const Dual& parent, std::span<const int> nodes, std::span<const Label> heldLabels)
        : m_parent(parent)
        , m_graph(parent.graph())
        , m_nodes(nodes)
        , m_heldLabels(heldLabels)
    {
    }

    Subproblem cut()
    {
        placeNodes();
        for (const int node : m_nodes)
            for (int link = 0; link < m_graph.node(node).degree; ++link)
                if (!m_graph.links(node)[link].isPair())
                    takeHighOrder(node, link);
        takeLinearFactors();
        for (const int node : m_nodes)
            for (int link = 0; link < m_graph.node(node).degree; ++link)
                if (m_graph.links(node)[link].isPair())
                    takePair(node, link);
        for (auto& [ends, values] : m_reducedPairs)
            m_factors.pairs[values.pair].table = addTable(ends.first, ends.second, values.costs);
        takeCliques();
        return assemble();
    }

private:
    /// A message of the parent that the subproblem inherits.
    struct Inherited {
        int factor;
        int position;
        Offset source;
    };
    /// A table left by higher-order factors with two free nodes, summed with the pair that may be there already.
    struct ReducedPair {
        int pair;
        std::vector<double> costs;
    };

    Fate fateOf(int node) const
    {
        if (m_indexOf.empty()) {
            const auto found = std::lower_bound(m_nodes.begin(), m_nodes.end(), node);
            if (found != m_nodes.end() && *found == node)
                return m_fates[found - m_nodes.begin()];
        } else if (m_indexOf[node] >= 0) {
            return m_fates[m_indexOf[node]];
        }
        return m_heldLabels.empty() ? Fate{Fate::outside, 0} : Fate{Fate::held, m_heldLabels[node]};
    }

    bool isListed(int node) const
    {
        return m_indexOf.empty() ? std::binary_search(m_nodes.begin(), m_nodes.end(), node) : m_indexOf[node] >= 0;
    }

    std::span<const Label> labelsOf(int free) const { return m_reduction.labelsOf(free); }

    void placeNodes()
    {
        // A full index is faster, but a small part of a large graph must not pay for the whole.
        if (64 * sizeOf(m_nodes) > m_graph.nodeCount())
            m_indexOf.assign(m_graph.nodeCount(), -1);
        for (const int node : m_nodes) {
            if (!m_indexOf.empty())
                m_indexOf[node] = sizeOf(m_fates);
            const double* unary = m_parent.unary(node);
            const int labels = m_graph.node(node).labels;
            if (m_parent.aliveCount(node) <= 1) {
                const auto label = static_cast<Label>(std::min_element(unary, unary + labels) - unary);
                m_fates.push_back({Fate::held, label});
                m_reduction.decided.emplace_back(node, label);
                m_constant += unary[label];
                continue;
            }
            m_fates.push_back({sizeOf(m_reduction.nodes), 0});
            m_reduction.nodes.push_back(node);
            for (Label label = 0; label < labels; ++label) {
                if (unary[label] < forbidden) {
                    m_reduction.labels.push_back(label);
                    m_unaries.push_back(unary[label]);
                }
            }
            m_factors.labelCounts.push_back(sizeOf(m_reduction.labels) - m_reduction.labelStarts.back());
            m_reduction.labelStarts.push_back(sizeOf(m_reduction.labels));
        }
    }

    /// Adds cost(the parent's label) to the node's unary, or to the constant if the node is held.
    template <class Cost>
    void addToUnary(Fate fate, Cost cost)
    {
        if (!fate.isFree()) {
            m_constant += cost(fate.label);
            return;
        }
        for (int slot = m_reduction.labelStarts[fate.node]; slot < m_reduction.labelStarts[fate.node + 1]; ++slot)
            m_unaries[slot] += cost(m_reduction.labels[slot]);
    }

    /// The factor is left out, and keeps what the node has given it.
    void leaveOut(int node, int link)
    {
        const double* message = m_parent.message(m_graph.node(node).message(link));
        addToUnary(fateOf(node),
                   [&](Label label) { return m_parent.isAlive(node, label) ? -message[label] : forbidden; });
    }

    void takePair(int node, int index)
    {
        const Link& link = m_graph.links(node)[index];
        const Fate own = fateOf(node);
        const Fate other = fateOf(link.neighbour);
        if (other.node == Fate::outside) {
            leaveOut(node, index);
        } else if (!other.isFree()) {
            if (own.isFree() || node < link.neighbour || !isListed(link.neighbour))
                addToUnary(own, [&](Label label) { return m_graph.tables.at(link.side, other.label, label); });
        } else if (own.isFree() && node < link.neighbour) {
            const int pair = addPair(own.node, other.node, link.side ^ 1);
            if (pair < 0)
                return;
            m_pairMessages.push_back({pair, 0, m_graph.node(node).message(index)});
            m_pairMessages.push_back({pair, 1, link.neighbourMessage});
        }
    }

    /// Returns the new pair's index, or -1 if what is left of the table is a constant.
    int addPair(int first, int second, int table)
    {
        const PairTables& tables = m_graph.tables;
        const auto reduced = m_reducedPairs.find({first, second});
        const bool whole = m_factors.labelCounts[first] == tables.rows(table)
            && m_factors.labelCounts[second] == tables.columns(table);
        if (whole && reduced == m_reducedPairs.end()) {
            const auto [copy, isNew] = m_copiedTables.try_emplace(table);
            if (isNew)
                copy->second = m_factors.tables.addShared(tables, table);
            m_factors.pairs.push_back({first, second, copy->second});
            return sizeOf(m_factors.pairs) - 1;
        }
        tables.select(table, labelsOf(first), labelsOf(second), m_values);
        if (reduced != m_reducedPairs.end())
            return addToReducedPair(first, second, m_values);
        if (std::equal(m_values.begin() + 1, m_values.end(), m_values.begin())) {
            m_constant += m_values[0];
            return -1;
        }
        m_factors.pairs.push_back({first, second, addTable(first, second, m_values)});
        return sizeOf(m_factors.pairs) - 1;
    }

    int addTable(int first, int second, std::span<const double> values)
    {
        return m_factors.tables.add(m_factors.labelCounts[first], m_factors.labelCounts[second], values);
    }

    int addToReducedPair(int first, int second, const std::vector<double>& values)
    {
        const auto [entry, isNew] =
            m_reducedPairs.try_emplace({first, second}, ReducedPair{sizeOf(m_factors.pairs), values});
        std::vector<double>& costs = entry->second.costs;
        if (isNew)
            m_factors.pairs.push_back({first, second});
        else
            std::transform(costs.begin(), costs.end(), values.begin(), costs.begin(), std::plus<>());
        return entry->second.pair;
    }

    void takeHighOrder(int node, int link)
    {
        const HighOrderFactor& factor = m_graph.highOrder[m_graph.links(node)[link].factor];
        const std::vector<int>& scope = factor.scope;
        if (std::any_of(scope.begin(), scope.end(),
                        [this](int other) { return fateOf(other).node == Fate::outside; })) {
            leaveOut(node, link);
            return;
        }
        if (node != *std::find_if(scope.begin(), scope.end(), [this](int other) { return isListed(other); }))
            return;

        std::vector<Offset> sources;
        for (int position = 0; position < sizeOf(scope); ++position)
            if (fateOf(scope[position]).isFree())
                sources.push_back(factor.messages[position]);
        m_factorLostNodes = m_factorLostNodes || (sources.size() > 1 && sources.size() < scope.size());
        auto [free, function] = restricted(scope, factor.function);
        addReduced(std::move(free),
                   function == factor.function ? function : std::make_shared<const CostFunction>(asTable(*function)),
                   sources);
    }

    /// The free nodes of a scope that has none outside, and the function on their labels.
    std::pair<std::vector<int>, std::shared_ptr<const CostFunction>>
    restricted(const std::vector<int>& scope, const std::shared_ptr<const CostFunction>& function) const
    {
        std::vector<Fate> fates(scope.size());
        std::ranges::transform(scope, fates.begin(), [this](int node) { return fateOf(node); });
        std::vector<std::span<const Label>> labels;
        std::vector<int> free;
        bool whole = true;
        for (int position = 0; position < sizeOf(scope); ++position) {
            const Fate& fate = fates[position];
            labels.push_back(fate.isFree() ? labelsOf(fate.node) : std::span(&fate.label, 1));
            whole = whole && fate.isFree() && sizeOf(labels.back()) == m_graph.labelCounts[scope[position]];
            if (fate.isFree())
                free.push_back(fate.node);
        }
        return {std::move(free),
                whole ? function : std::make_shared<const CostFunction>(restrictFunction(*function, labels))};
    }

    // One that reaches outside is left out, and its price stays in the unaries.
    void takeLinearFactors()
    {
        for (const int node : m_nodes)
            for (const int index : m_graph.linearAt(node))
                if (const std::vector<int>& scope = m_graph.linear[index].scope; m_heldLabels.empty()
                        ? node == scope[0] && std::ranges::all_of(scope, [this](int other) { return isListed(other); })
                        : m_linearSeen.insert(index).second)
                    takeLinear(m_graph.linear[index], m_parent.linearPrice(index));
    }

    void takeLinear(LinearFactor factor, double price)
    {
        std::tie(factor.scope, factor.function) = restricted(factor.scope, factor.function);
        const Shape& shape = factor.function->shape();
        const LinearCosts& costs = factor.costs();
        if (const auto [least, most] = costs.sumRange(shape);
            price == 0 && least >= costs.atLeast && most <= costs.atMost)
            return;
        if (shape.size() > 1 && entryCount(shape) > tuning::linear::maxEntriesInASearch) {
            m_factors.linear.push_back(std::move(factor));
            m_factors.isTightened = true;
            m_linearPrices.push_back(price);
            return;
        }
        DenseCosts table;
        Labeling labels(shape.size());
        do {
            Sum sum;
            for (int position = 0, first = 0; position < sizeOf(shape); first += shape[position++])
                sum += costs.coefficients[first + labels[position]];
            table.values.push_back(costs.costAt(sum.value()) + price * (factor.limitFor(price) - sum.value()));
        } while (nextTuple(labels, shape));
        addReduced(std::move(factor.scope), std::make_shared<const CostFunction>(shape, std::move(table)), {});
    }

    void addReduced(std::vector<int> scope, std::shared_ptr<const CostFunction> function,
                    const std::vector<Offset>& sources)
    {
        const std::span<const double> dense = function->dense();
        if (!dense.empty() && std::equal(dense.begin() + 1, dense.end(), dense.begin())) {
            m_constant += dense[0];
        } else if (scope.size() == 1) {
            const std::vector<double> values = function->expanded();
            double* unary = &m_unaries[m_reduction.labelStarts[scope[0]]];
            std::transform(values.begin(), values.end(), unary, unary, std::plus<>());
        } else if (scope.size() == 2) {
            const int pair = addToReducedPair(scope[0], scope[1], function->expanded());
            for (int position = 0; position < sizeOf(sources); ++position)
                m_pairMessages.push_back({pair, position, sources[position]});
        } else {
            for (int position = 0; position < sizeOf(sources); ++position)
                m_highOrderMessages.push_back({sizeOf(m_factors.highOrder), position, sources[position]});
            m_factors.highOrder.push_back({std::move(scope), std::move(function)});
        }
    }

    void takeCliques()
    {
        std::vector<int> cliques;
        for (const int node : m_nodes)
            for (const int member : m_graph.memberships(node))
                if (m_parent.isAlive(node, m_graph.members[member].label))
                    cliques.push_back(m_graph.members[member].clique);
        std::sort(cliques.begin(), cliques.end());
        cliques.erase(std::unique(cliques.begin(), cliques.end()), cliques.end());
        for (const int clique : cliques)
            takeClique(m_graph.clique(clique));
    }

    // Outside members matter only through the best of them, which has the clique unless an inside member takes it.
    // That cost goes to the constant, and comes off each inside member.
    void takeClique(IndexRange clique)
    {
        double outsideBest = 0;
        int taken = 0;
        const int firstMember = sizeOf(m_factors.members);
        const int index = firstMember == 0 ? 0 : m_factors.members.back().clique + 1;
        for (int source = clique.begin; source < clique.end; ++source) {
            const Member& member = m_graph.members[source];
            const Fate fate = fateOf(member.node);
            if (fate.node == Fate::outside) {
                outsideBest = std::min(outsideBest, m_parent.cliqueMessages[source]);
            } else if (!fate.isFree()) {
                taken += fate.label == member.label ? 1 : 0;
            } else if (m_parent.isAlive(member.node, member.label)) {
                const auto labels = labelsOf(fate.node);
                const auto label = std::lower_bound(labels.begin(), labels.end(), member.label) - labels.begin();
                m_factors.members.push_back({fate.node, static_cast<Label>(label), index});
                m_cliqueMessages.push_back(m_parent.cliqueMessages[source]);
            }
        }
        m_constant += taken == 0 ? outsideBest : taken == 1 ? 0 : forbidden;
        for (int inside = firstMember; inside < sizeOf(m_factors.members); ++inside) {
            const Member& member = m_factors.members[inside];
            m_unaries[m_reduction.labelStarts[member.node] + member.label] += taken > 0 ? forbidden : -outsideBest;
            m_cliqueMessages[inside] -= outsideBest;
        }
        if (taken > 0 || sizeOf(m_factors.members) - firstMember < 2) {
            m_factors.members.resize(firstMember);
            m_cliqueMessages.resize(firstMember);
        }
    }

    Subproblem assemble()
    {
        Dual dual(std::make_shared<const Graph>(std::move(m_factors)), m_parent.kernels());
        const Graph& graph = dual.graph();
        const auto inherit = [&](int node, Offset target, Offset source) {
            const Label* labels = &m_reduction.labels[m_reduction.labelStarts[node]];
            for (Label label = 0; label < graph.labelCounts[node]; ++label)
                dual.message(target)[label] += m_parent.message(source)[labels[label]];
        };
        for (const Inherited& message : m_pairMessages) {
            const PairFactor& pair = graph.pairs[message.factor];
            inherit(message.position ? pair.second : pair.first,
                    message.position ? pair.secondMessage : pair.firstMessage, message.source);
        }
        for (const Inherited& message : m_highOrderMessages) {
            const HighOrderFactor& factor = graph.highOrder[message.factor];
            inherit(factor.scope[message.position], factor.messages[message.position], message.source);
        }
        for (int node = 0; node < dual.nodeCount(); ++node)
            std::copy_n(&m_unaries[m_reduction.labelStarts[node]], graph.labelCounts[node], dual.unary(node));
        dual.cliqueMessages = std::move(m_cliqueMessages);
        dual.inheritLinearPrices(std::move(m_linearPrices));
        dual.constant = m_constant.value();
        // Without the message of a held node, what is left of a factor may have gone negative.
        if (m_factorLostNodes)
            dual.normalize(Limits());
        else
            dual.refreshNodeMinima();
        if (!m_parent.witness.empty())
            dual.witness = m_reduction.project(m_parent.witness);
        return {std::move(dual), std::move(m_reduction)};
    }

    const Dual& m_parent;
    const Graph& m_graph;
    std::span<const int> m_nodes;
    std::span<const Label> m_heldLabels;
    std::vector<int> m_indexOf;
    std::vector<Fate> m_fates;

    Reduction m_reduction;
    Factors m_factors;
    std::vector<double> m_unaries;
    Sum m_constant;
    bool m_factorLostNodes = false;
    std::vector<Inherited> m_pairMessages;
    std::vector<Inherited> m_highOrderMessages;
    std::vector<double> m_cliqueMessages;
    std::vector<double> m_linearPrices;
    std::set<int> m_linearSeen;
    std::map<std::pair<int, int>, ReducedPair> m_reducedPairs;
    std::unordered_map<int, int> m_copiedTables;
    std::vector<double> m_values;
};

} // namespace

Subproblem cutOut(const Dual& dual, std::span<const int> nodes)
{
    return Cutter(dual, nodes, {}).cut();
}

Subproblem conditionOn(const Dual& dual, std::span<const int> nodes, std::span<const Label> labeling)
{
    return Cutter(dual, nodes, labeling).cut();
}

Dual withMessagesOf(const Dual& part, const Reduction& reduction, Dual parent)
{
    const Graph& graph = part.graph();
    for (int node = 0; node < part.nodeCount(); ++node) {
        const auto labels = reduction.labelsOf(node);
        for (int link = 0; link < graph.node(node).degree; ++link) {
            std::vector<int> scope{node};
            graph.forOthers(node, graph.links(node)[link], [&](int other) { scope.push_back(other); });
            std::ranges::sort(scope);
            const auto position = std::ranges::find(scope, node) - scope.begin();
            const double* own = part.message(graph.messagesOf(scope)[position]);
            for (int& member : scope)
                member = reduction.nodes[member];
            const std::vector<Offset> offsets = parent.graph().messagesOf(scope);
            for (Label label = 0; !offsets.empty() && label < sizeOf(labels); ++label)
                parent.message(offsets[position])[labels[label]] = own[label];
        }
        for (Label label = 0; label < sizeOf(labels); ++label)
            if (!part.isAlive(node, label))
                parent.forbid(reduction.nodes[node], labels[label]);
    }
    return parent;
}

} // namespace tightrope
