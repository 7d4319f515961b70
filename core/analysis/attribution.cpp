#include "core/analysis/attribution.h"

#include "core/support/limits.h"
#include "core/support/sum.h"

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr double negligible = 1e-12;

double marginOf(std::vector<double> excesses)
{
    if (excesses.size() < 2)
        return forbidden;
    std::partial_sort(excesses.begin(), excesses.begin() + 2, excesses.end());
    return excesses[1] < forbidden ? excesses[1] - excesses[0] : forbidden;
}

Attribution::FactorExcess cliqueExcess(const Dual& dual, int clique, const Labeling& labeling)
{
    const Graph& graph = dual.graph();
    const double minimum = dual.cliqueMinimum(clique);
    Attribution::FactorExcess factor{{}, -minimum};
    for (int index = graph.clique(clique).begin; index < graph.clique(clique).end; ++index) {
        const bool chosen = labeling[graph.members[index].node] == graph.members[index].label;
        if (chosen)
            factor.excess += dual.cliqueMessages[index];
        if (chosen || dual.cliqueMessages[index] == minimum)
            factor.scope.push_back(graph.members[index].node);
    }
    return factor;
}

} // namespace

Attribution attributeGap(const Dual& dual, const Labeling& labeling, const Limits& limits)
{
    const Graph& graph = dual.graph();
    Attribution result;
    result.nodeGaps.resize(graph.nodeCount());
    Sum gap;
    const auto add = [&](Attribution::FactorExcess factor) {
        gap += factor.excess;
        // A node with one label has no say in it.
        std::vector<int> free = factor.scope;
        std::erase_if(free, [&dual](int node) { return dual.aliveCount(node) < 2; });
        const std::vector<int>& sharers = free.empty() ? factor.scope : free;
        for (const int node : sharers)
            result.nodeGaps[node] += factor.excess / sizeOf(sharers);
        result.factors.push_back(std::move(factor));
    };
    Workspace space(graph);
    for (int node = 0; node < graph.nodeCount(); ++node) {
        if (node % nodesPerCheck == 0)
            limits.throwIfReached();
        result.margins.push_back(marginOf(dual.labelExcesses(node, space)));
        if (labeling.empty())
            continue;
        const double minimum = dual.reparametrizedUnary(node, space.costs());
        if (const double excess = space.costs()[labeling[node]] - minimum; excess > negligible)
            add({{node}, excess});
        for (int link = graph.node(node).earlierEnd; link < graph.node(node).degree; ++link) {
            dual.minMarginal(node, link, space.pulled(), space.scratch());
            const double excess = dual.reparametrizedCost(node, link, labeling)
                - space.pulled()[dual.kernels().argmin(space.pulled(), graph.node(node).stride)];
            if (!(excess > negligible))
                continue;
            std::vector<int> scope{node};
            graph.forOthers(node, graph.links(node)[link], [&](int other) { scope.push_back(other); });
            add({std::move(scope), excess});
        }
    }
    for (int clique = 0; clique < graph.cliqueCount() && !labeling.empty(); ++clique)
        if (auto factor = cliqueExcess(dual, clique, labeling); factor.excess > negligible)
            add(std::move(factor));
    for (int index = 0; index < sizeOf(graph.linear) && !labeling.empty(); ++index)
        if (const double excess = dual.linearCost(index, labeling); excess > negligible)
            add({graph.linear[index].scope, excess});
    std::stable_sort(result.factors.begin(), result.factors.end(),
                     [](const auto& a, const auto& b) { return a.excess > b.excess; });
    result.gap = gap.value();
    return result;
}

} // namespace tightrope
