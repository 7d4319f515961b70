#include "core/analysis/local_costs.h"

#include "core/model/function_algebra.h"
#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{
namespace
{

std::vector<int> factorsOn(const Model& model, const std::vector<int>& scope)
{
    std::vector<int> factors;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (const auto own = model.scope(factor);
            own.size() == scope.size() && std::is_permutation(own.begin(), own.end(), scope.begin()))
            factors.push_back(factor);
    return factors;
}

} // namespace

std::vector<double> originalCosts(const Model& model, const std::vector<int>& scope)
{
    std::vector<double> costs(static_cast<std::size_t>(entryCount(model.shapeOf(scope))));
    for (const int factor : factorsOn(model, scope)) {
        const std::vector<double> own = inScopeOrder(model, factor).expanded();
        std::transform(own.begin(), own.end(), costs.begin(), costs.begin(), std::plus<>());
    }
    return costs;
}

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

Model withCost(const Model& model, const std::vector<int>& scope, int entry, double value)
{
    std::vector<double> costs = originalCosts(model, scope);
    costs.at(entry) = value;
    Model edited = model;
    // The new cost may allow two points to share a partner.
    if (scope.size() > 1 && value < forbidden && originalCosts(model, scope)[entry] == forbidden)
        edited.rightPoints.reset();
    for (const int factor : factorsOn(model, scope))
        edited.replaceFunction(factor, {model.function(factor).shape(), SparseCosts()});
    edited.addFactor({model.shapeOf(scope), DenseCosts{std::move(costs)}}, scope);
    return edited;
}

} // namespace tightrope
