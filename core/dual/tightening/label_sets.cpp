#include "core/dual/tightening/label_sets.h"

#include "core/dual/tightening/point.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// For each of the node's labels, the dearest entry on the cheapest chain of entries from `start` to it.
std::vector<double> bottlenecks(const ClusterDual& dual, const ClusterDual::Table& pair, int node, Label start)
{
    const int rows = dual.labelCount(pair.scope[0]);
    const int columns = dual.labelCount(pair.scope[1]);
    const int first = node == pair.scope[0] ? 0 : rows;
    // Prim's algorithm on the rows, followed by the columns.
    std::vector<double> costs(rows + columns, forbidden);
    Flags isDone(rows + columns);
    costs[first + start] = 0;
    for (int next = first + start; next >= 0;) {
        isDone[next] = true;
        for (int other = next < rows ? rows : 0; other < (next < rows ? rows + columns : rows); ++other) {
            const double entry =
                dual.costs[pair.first + std::min(next, other) * columns + std::max(next, other) - rows];
            costs[other] = std::min(costs[other], std::max(costs[next], entry));
        }
        next = -1;
        for (int other = 0; other < rows + columns; ++other)
            if (!isDone[other] && (next < 0 || costs[other] < costs[next]))
                next = other;
    }
    return {costs.begin() + first, costs.begin() + first + dual.labelCount(node)};
}

} // namespace

Labeling labelsThatGoTogether(const ClusterDual& dual, int node, const Labeling& ranked, const double* weights,
                              double& work)
{
    Labeling best;
    double widest = 0;
    const std::vector<int>& links = dual.tables[node].parents;
    for (const int link : std::span(links).first(std::min(tuning::cycles::maxTablesForSets, sizeOf(links)))) {
        const ClusterDual::Table& pair = dual.tables[dual.links[link].parent];
        if (pair.scope.size() != 2)
            continue;
        work += 4 * pair.size;
        const std::vector<double> costs = bottlenecks(dual, pair, node, ranked[0]);
        double barrier = 0;
        for (const Label label : ranked)
            if (weights[label] > std::max(wholeWeight, weights[ranked[0]] / 10))
                barrier = std::max(barrier, costs[label]);
        Labeling set = indicesBelow(sizeOf(ranked));
        std::erase_if(set, [&](Label label) { return costs[label] >= tuning::cycles::togetherShare * barrier; });
        if (barrier > widest && set.size() > 1 && set.size() + 1 < ranked.size()) {
            widest = barrier;
            best = std::move(set);
        }
    }
    return best;
}

} // namespace tightrope
