#include "core/dual/storage/structure.h"

#include "core/dual/storage/high_order.h"
#include "core/dual/storage/work.h"
#include "core/support/disjoint_sets.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{

std::vector<std::vector<int>> connectedGroups(const Dual& dual, const Flags& flagged)
{
    const Graph& graph = dual.graph();
    const std::vector<int> nodes = flaggedIndices(flagged);
    DisjointSets sets(graph.nodeCount());
    for (const int node : nodes)
        for (const Link& link : graph.links(node))
            if (link.isPair() && link.neighbour < node && flagged[link.neighbour])
                sets.join(node, link.neighbour);
    const auto joinIfInside = [&](const std::vector<int>& scope) {
        if (std::ranges::all_of(scope, [&](int node) { return flagged[node]; }))
            for (const int node : scope)
                sets.join(node, scope[0]);
    };
    for (const HighOrderFactor& factor : graph.highOrder)
        joinIfInside(factor.scope);
    for (const LinearFactor& factor : graph.linear)
        joinIfInside(factor.scope);
    const Member* previous = nullptr;
    for (const Member& member : graph.members) {
        if (!flagged[member.node] || !dual.isAlive(member.node, member.label))
            continue;
        if (previous && previous->clique == member.clique)
            sets.join(member.node, previous->node);
        previous = &member;
    }

    std::vector<std::vector<int>> groups;
    std::vector<int> groupOf(graph.nodeCount(), -1);
    for (const int node : nodes) {
        int& group = groupOf[sets.find(node)];
        if (group < 0) {
            group = sizeOf(groups);
            groups.emplace_back();
        }
        groups[group].push_back(node);
    }
    return groups;
}

void dilate(const Graph& graph, Flags& flagged, int steps)
{
    std::vector<int> layer = flaggedIndices(flagged);
    for (std::vector<int> next; steps-- > 0; layer.swap(next), next.clear())
        for (const int node : layer)
            graph.forNeighbours(node, [&](int neighbour) {
                if (!std::exchange(flagged[neighbour], true))
                    next.push_back(neighbour);
            });
}

double usualStrength(const Graph& graph)
{
    constexpr std::size_t sampleSize = 1001;
    std::vector<double> sample;
    for (std::size_t index = 0; index < graph.pairs.size(); index += graph.pairs.size() / sampleSize | 1)
        if (const double own = graph.tables.strength(graph.pairs[index].table); own > 0 && own < forbidden)
            sample.push_back(own);
    std::ranges::sort(sample);
    return sample.empty() ? 1 : sample[sample.size() / 2];
}

double workAfterCutting(const Dual& dual)
{
    const Graph& graph = dual.graph();
    std::vector<int> alive(graph.nodeCount());
    double work = 0;
    for (int node = 0; node < graph.nodeCount(); ++node) {
        alive[node] = dual.aliveCount(node);
        if (alive[node] > 1)
            work += nodeWork(alive[node]);
    }
    for (const PairFactor& pair : graph.pairs) {
        const int first = alive[pair.first];
        const int second = alive[pair.second];
        if (first <= 1 || second <= 1)
            continue;
        const double dense = denseWork(first, second) + denseWork(second, first);
        const double now = graph.tables.work(pair.table) + graph.tables.work(pair.table ^ 1);
        const bool whole = first == graph.labelCounts[pair.first] && second == graph.labelCounts[pair.second];
        // A band does not survive the loss of labels, and each edge gets a table of its own.
        work += graph.tables.isBand(pair.table) && !whole ? dense : std::min(dense, now);
    }
    for (const HighOrderFactor& factor : graph.highOrder) {
        double share = 1;
        int free = 0;
        for (const int node : factor.scope) {
            share *= 1.0 * alive[node] / graph.labelCounts[node];
            free += alive[node] > 1 ? 1 : 0;
        }
        work += 2 * std::max(0, free - 1) * std::max(20.0, share * highOrderWork(*factor.function));
    }
    for (int clique = 0; clique < graph.cliqueCount(); ++clique) {
        const auto messages =
            std::span(dual.cliqueMessages).subspan(graph.clique(clique).begin, graph.clique(clique).size());
        const auto size = static_cast<int>(
            std::count_if(messages.begin(), messages.end(), [](double value) { return value < forbidden; }));
        work += size > 1 ? cliqueWork(size, graph.isAssignment()) : 0;
    }
    for (const LinearFactor& factor : graph.linear) {
        int labels = 0;
        for (const int node : factor.scope)
            labels += alive[node] > 1 ? alive[node] : 0;
        work += labels > 0 ? linearWork(labels) : 0;
    }
    return work;
}

std::vector<int> countLabelsInPlay(const Dual& dual, double energy)
{
    const double gap = std::max(0.0, energy - dual.bound()) + 1e-9 * std::max(1.0, std::abs(energy));
    Workspace space(dual.graph());
    std::vector<int> counts(dual.nodeCount());
    for (int node = 0; node < dual.nodeCount(); ++node)
        for (const double excess : dual.labelExcesses(node, space))
            counts[node] += excess < forbidden && excess <= gap ? 1 : 0;
    return counts;
}

} // namespace tightrope
