#include "core/dual/tightening/hard_problem.h"

#include "core/support/limits.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

bool liesInside(const Graph& graph, int node, const Link& link, const Flags& inside)
{
    bool all = true;
    graph.forOthers(node, link, [&](int other) { all = all && inside[other]; });
    return all;
}

double cliqueMinima(const Dual& dual, std::span<const int> nodes)
{
    Flags counted(dual.graph().cliqueCount());
    Sum total;
    for (const int node : nodes)
        for (const int index : dual.graph().memberships(node))
            if (const Member& member = dual.graph().members[index];
                dual.isAlive(node, member.label) && !std::exchange(counted[member.clique], true))
                total += dual.cliqueMinimum(member.clique);
    return total.value();
}

/// The most groups that a node may have, given how many labels each has kept.
int groupLimit(const Graph& graph, const std::vector<int>& kept)
{
    int limit = *std::max_element(kept.begin(), kept.end());
    const auto entries = [&] {
        double total = 0;
        for (const PairFactor& pair : graph.pairs)
            if (kept[pair.first] > 1 && kept[pair.second] > 1)
                total += 1.0 * std::min(limit, kept[pair.first]) * std::min(limit, kept[pair.second]);
        return total;
    };
    while (limit > 3 && entries() > tuning::cycles::maxEntries)
        limit = 4 * limit / 5;
    return limit;
}

} // namespace

bool hasManyLabels(const Dual& dual, std::span<const int> nodes)
{
    return std::ranges::any_of(nodes, [&dual](int node) { return dual.aliveCount(node) > tuning::cycles::fewLabels; });
}

HardProblem::HardProblem(const Dual& dual, std::span<const int> nodes, double cutoff, const Limits& limits)
{
    const Graph& graph = dual.graph();
    Flags inside(graph.nodeCount());
    for (const int node : nodes)
        inside[node] = true;
    chooseLabels(dual, nodes, inside, cutoff);
    Labeling labeling(graph.nodeCount());
    for (const auto& [node, label] : reduction.decided)
        labeling[node] = label;
    for (const int node : nodes) {
        limits.throwIfReached();
        for (int link = graph.node(node).earlierEnd; link < graph.node(node).degree; ++link)
            if (liesInside(graph, node, graph.links(node)[link], inside))
                addTable(dual, node, link, labeling);
    }
}

/// What each label adds to the bound at least. Only tables inside count, since the others are not part of the problem.
std::vector<std::vector<double>> HardProblem::excessesOf(const Dual& dual, std::span<const int> nodes,
                                                         const Flags& inside, double& bound)
{
    const Graph& graph = dual.graph();
    Workspace space(graph);
    std::vector<std::vector<double>> all;
    for (const int node : nodes) {
        const double least = dual.reparametrizedUnary(node, space.costs());
        bound += least;
        std::vector<double>& excesses = all.emplace_back(space.costs(), space.costs() + graph.labelCounts[node]);
        for (double& excess : excesses)
            excess = excess < forbidden ? excess - least : forbidden;
        for (int link = 0; link < graph.node(node).degree; ++link) {
            if (!liesInside(graph, node, graph.links(node)[link], inside))
                continue;
            dual.minMarginal(node, link, space.pulled(), space.scratch());
            for (Label label = 0; label < sizeOf(excesses); ++label)
                if (excesses[label] < forbidden)
                    excesses[label] += std::min(space.pulled()[label], forbiddenThreshold);
        }
    }
    work += graph.work() * sizeOf(nodes) / std::max(1, graph.nodeCount());
    return all;
}

void HardProblem::chooseLabels(const Dual& dual, std::span<const int> nodes, const Flags& inside, double cutoff)
{
    const Graph& graph = dual.graph();
    Sum fixed;
    fixed += cliqueMinima(dual, nodes);
    double bound = fixed.value();
    const auto excesses = excessesOf(dual, nodes, inside, bound);
    dualBound = bound;
    const double gap = std::max(cutoff - bound, 0.0) + 1e-6 + 1e-10 * std::abs(cutoff);
    cap = tuning::cycles::capInGaps * gap;
    const bool prunes = hasManyLabels(dual, nodes);

    std::vector<Labeling> ranked;
    std::vector<int> kept(graph.nodeCount() + 1);
    for (int index = 0; index < sizeOf(nodes); ++index) {
        const std::vector<double>& own = excesses[index];
        Labeling& labels = ranked.emplace_back(indicesBelow(sizeOf(own)));
        std::stable_sort(labels.begin(), labels.end(), [&](Label a, Label b) { return own[a] < own[b]; });
        while (labels.size() > 1 && own[labels.back()] >= (prunes ? 1.01 * gap : forbidden))
            labels.pop_back();
        kept[nodes[index]] = sizeOf(labels);
        isPruned = isPruned || sizeOf(labels) < dual.aliveCount(nodes[index]);
    }
    const int limit = groupLimit(graph, kept);
    Workspace space(graph);
    for (int index = 0; index < sizeOf(nodes); ++index) {
        const int node = nodes[index];
        Labeling& labels = ranked[index];
        const double least = dual.reparametrizedUnary(node, space.costs());
        if (labels.size() == 1) {
            reduction.decided.emplace_back(node, labels[0]);
            fixed += space.costs()[labels[0]];
            continue;
        }
        if (sizeOf(labels) <= limit)
            std::sort(labels.begin(), labels.end());
        const int groups = std::min(limit, sizeOf(labels));
        reduction.addNode(node, std::span(labels).first(groups));
        groupOf.emplace_back(graph.labelCounts[node], -1);
        std::vector<double>& costs = tables[{sizeOf(groupOf) - 1}] = std::vector<double>(groups, cap);
        for (int rank = 0; rank < sizeOf(labels); ++rank) {
            const int group = groupOf.back()[labels[rank]] = std::min(rank, groups - 1);
            costs[group] = std::min(costs[group], space.costs()[labels[rank]] - least);
        }
        fixed += least;
    }
    constant += fixed.value();
}

void HardProblem::addTable(const Dual& dual, int node, int link, Labeling& labeling)
{
    std::vector<int> nodes{node};
    dual.graph().forOthers(node, dual.graph().links(node)[link], [&](int other) { nodes.push_back(other); });
    std::sort(nodes.begin(), nodes.end());
    std::vector<int> scope;
    std::vector<Labeling> choices;
    Shape shape;
    std::size_t size = 1;
    for (const int member : nodes) {
        const int variable = reduction.findNode(member);
        if (variable < 0)
            continue;
        scope.push_back(variable);
        Labeling& labels = choices.emplace_back();
        for (Label label = 0; label < sizeOf(groupOf[variable]); ++label)
            if (groupOf[variable][label] >= 0)
                labels.push_back(label);
        shape.push_back(sizeOf(labels));
        size *= groupCount(variable);
    }
    if (scope.size() > 2 && entryCount(shape) > tuning::cycles::maxTableSize)
        return;
    work += tuning::cycles::workPerEntry * entryCount(shape) + (scope.empty() ? 0 : tuning::cycles::workPerTable);
    std::vector<double> costs(size, cap);
    Labeling tuple(scope.size());
    do {
        std::size_t entry = 0;
        for (int position = 0; position < sizeOf(scope); ++position) {
            const int variable = scope[position];
            const Label label = labeling[reduction.nodes[variable]] = choices[position][tuple[position]];
            entry = entry * groupCount(variable) + groupOf[variable][label];
        }
        costs[entry] = std::min(costs[entry], dual.reparametrizedCost(node, link, labeling));
    } while (nextTuple(tuple, shape));

    if (scope.empty()) {
        constant += costs[0];
        return;
    }
    if (scope.size() < nodes.size() && !isPruned) {
        folds.push_back(lifted({}, scope, costs));
        folds.back().from = nodes;
    }
    if (const auto [table, isNew] = tables.try_emplace(scope, costs); !isNew)
        std::transform(costs.begin(), costs.end(), table->second.begin(), table->second.begin(), std::plus<>());
}

Shift HardProblem::lifted(std::span<const int> from, std::span<const int> to, std::span<const double> costs) const
{
    Shift shift;
    Shape shape;
    for (const int variable : from)
        shift.from.push_back(reduction.nodes[variable]);
    for (const int variable : to) {
        shift.to.push_back(reduction.nodes[variable]);
        shape.push_back(sizeOf(groupOf[variable]));
    }
    Labeling tuple(to.size());
    do {
        std::size_t entry = 0;
        for (int position = 0; position < sizeOf(to); ++position)
            entry = entry * groupCount(to[position]) + std::max(0, groupOf[to[position]][tuple[position]]);
        shift.costs.push_back(costs[entry]);
    } while (nextTuple(tuple, shape));
    return shift;
}

} // namespace tightrope
