#include "core/dual/flow/one_against_all.h"

#include "core/dual/flow/choices.h"
#include "core/support/ranges.h"

namespace tightrope
{
namespace
{

bool isPotts(const Graph& graph)
{
    const auto attracts = [&](const PairFactor& pair) {
        const auto costs = graph.tables.bandCosts(pair.table);
        const double differ = graph.tables.bandCap(pair.table);
        return costs.size() == 1 && costs[0] <= differ && differ < forbidden;
    };
    return graph.hasOnlyPairs() && std::ranges::all_of(graph.pairs, attracts);
}

double gainOverAllOthers(const Dual& dual, int node, Label label)
{
    const std::span costs(dual.unary(node), dual.graph().labelCounts[node]);
    if (label >= sizeOf(costs) || costs[label] == forbidden)
        return -forbidden;
    double least = forbidden;
    for (Label other = 0; other < sizeOf(costs); ++other)
        least = other == label ? least : std::min(least, costs[other]);
    return least - costs[label];
}

} // namespace

int fixOneAgainstAll(Dual& dual, const Limits& limits)
{
    const Graph& graph = dual.graph();
    if (!isPotts(graph))
        return 0;
    const auto forEachEdge = [&](auto visit) {
        for (const PairFactor& pair : graph.pairs)
            visit(pair.first, pair.second);
    };
    FlowNetwork network(graph.nodeCount(), forEachEdge, limits);
    // A label that is no node's best wins nowhere.
    Flags isBest(graph.maxStride());
    for (int node = 0; node < graph.nodeCount(); ++node)
        isBest[dual.kernels().argmin(dual.unary(node), graph.node(node).stride)] = true;
    int fixed = 0;
    for (const Label label : flaggedIndices(isBest)) {
        for (int node = 0; node < graph.nodeCount(); ++node)
            network.excess(node) = gainOverAllOthers(dual, node, label);
        for (int edge = 0; const PairFactor& pair : graph.pairs) {
            const double price = graph.tables.bandCap(pair.table) - graph.tables.bandCosts(pair.table)[0];
            setEdge(network, edge++, {0, price, price, 0});
        }
        network.maximize(limits);
        for (int node = 0; node < graph.nodeCount(); ++node) {
            if (network.isWithSource(node)) {
                dual.fix(node, label);
                ++fixed;
            }
        }
    }
    return fixed;
}

} // namespace tightrope
