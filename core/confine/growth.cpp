#include "core/confine/growth.h"

#include "core/dual/storage/structure.h"
#include "core/support/tuning.h"

#include <queue>

namespace tightrope
{
namespace
{

void growFrom(const Graph& graph, const Beliefs& beliefs, std::span<const int> seeds, int count, Flags& hard)
{
    // The least total margin along a path keeps the growth near its seeds.
    using Candidate = std::pair<double, int>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> frontier;
    const auto expand = [&](int node, double distance) {
        graph.forNeighbours(node, [&](int neighbour) {
            if (!hard[neighbour] && beliefs.margins[neighbour] < forbidden)
                frontier.emplace(distance + beliefs.margins[neighbour], neighbour);
        });
    };
    for (const int seed : seeds)
        expand(seed, 0);
    while (count > 0 && !frontier.empty()) {
        const auto [distance, node] = frontier.top();
        frontier.pop();
        if (hard[node])
            continue;
        hard[node] = true;
        --count;
        expand(node, distance);
    }
}

} // namespace

void followTies(const Dual& dual, const Beliefs& beliefs, const Flags& before, Flags& hard)
{
    for (std::vector<int>& nodes : connectedGroups(dual, hard)) {
        const int count = 1 + static_cast<int>(tuning::rounds::growthShare * sizeOf(nodes));
        std::erase_if(nodes, [&](int node) { return before[node]; });
        growFrom(dual.graph(), beliefs, nodes, count, hard);
    }
}

void takeNearTies(const Dual& dual, const Beliefs& beliefs, Flags& hard)
{
    const double nearTie = tuning::squares::nearTieShare * usualStrength(dual.graph());
    for (int node = 0; node < sizeOf(hard); ++node)
        if (beliefs.margins[node] < nearTie)
            hard[node] = true;
    dilate(dual.graph(), hard, tuning::squares::margin);
}

void takeAllIfMost(const Dual& dual, Flags& hard)
{
    int balance = 0;
    for (int node = 0; node < sizeOf(hard); ++node)
        balance += dual.aliveCount(node) < 2 ? 0 : hard[node] ? 1 : -1;
    if (balance > 0)
        hard.assign(hard.size(), 1);
}

void pushBoundary(Dual& dual, const Flags& hard, std::span<const int> joined)
{
    const Graph& graph = dual.graph();
    std::vector<int> distance(graph.nodeCount(), tuning::rounds::pushLayers + 1);
    std::vector<int> nearby(joined.begin(), joined.end());
    for (const int node : joined)
        distance[node] = 0;
    for (int next = 0; next < sizeOf(nearby); ++next) {
        const int step = distance[nearby[next]] + 1;
        graph.forNeighbours(nearby[next], [&](int neighbour) {
            if (!hard[neighbour] && step < distance[neighbour]) {
                distance[neighbour] = step;
                nearby.push_back(neighbour);
            }
        });
    }

    NodeUpdater updater(dual);
    std::vector<int> inward;
    for (auto node = nearby.rbegin(); node != nearby.rend(); ++node) {
        inward.clear();
        for (int link = 0; link < graph.node(*node).degree; ++link) {
            bool leadsIn = false;
            bool touchesA = false;
            bool touchesB = false;
            graph.forOthers(*node, graph.links(*node)[link], [&](int other) {
                leadsIn = leadsIn || distance[other] < distance[*node];
                (hard[other] ? touchesB : touchesA) = true;
            });
            if (leadsIn)
                inward.push_back(link);
            else if (hard[*node] ? touchesA : !touchesB)
                updater.pull(*node, link);
        }
        for (int left = sizeOf(inward); left > 0; --left)
            updater.spread(*node, {inward[left - 1], inward[left - 1] + 1}, 1.0 / left);
        if (inward.empty())
            updater.spread(*node, {0, 0}, 0);
    }
}

} // namespace tightrope
