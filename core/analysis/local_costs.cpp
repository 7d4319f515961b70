#include "core/analysis/local_costs.h"

#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{

std::vector<double> reparametrizedCosts(const Dual& dual, const std::vector<int>& scope)
{
    const Graph& graph = dual.graph();
    if (scope.size() == 1) {
        Workspace space(graph);
        dual.reparametrizedUnary(scope[0], space.costs());
        return {space.costs(), space.costs() + graph.labelCounts[scope[0]]};
    }
    const int link = graph.findLink(scope);
    if (link < 0)
        return {};
    Shape shape;
    for (const int node : scope)
        shape.push_back(graph.labelCounts[node]);
    std::vector<double> costs;
    Labeling tuple(scope.size());
    Labeling labeling(graph.nodeCount());
    do {
        for (int position = 0; position < sizeOf(scope); ++position)
            labeling[scope[position]] = tuple[position];
        costs.push_back(dual.reparametrizedCost(scope[0], link, labeling));
    } while (nextTuple(tuple, shape));
    return costs;
}

} // namespace tightrope
