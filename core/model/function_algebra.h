#pragma once

#include "core/model/model.h"

#include <functional>

// New functions from old. A sparse one is never expanded.
namespace tightrope
{

/// A dense, sparse or linear function on the listed labels of each position. A position with one listed label leaves
/// the scope.
CostFunction restrictFunction(const CostFunction& function, std::span<const std::span<const Label>> labels);

/// The function with its positions rearranged: new position i is old position order[i].
CostFunction permuteFunction(const CostFunction& function, std::span<const int> order);

/// The sum of two functions of one shape.
CostFunction addFunctions(const CostFunction& first, const CostFunction& second);

/// The function with `map` applied to each cost. A linear one becomes a table unless only its penalty changes, and
/// throws InputError if it is too wide for that.
CostFunction mapCosts(const CostFunction& function, const std::function<double(double)>& map);
/// The same for the weighted costs. The result is a table of its own, with the weight multiplied in.
CostFunction mapCosts(const WeightedFunction& function, const std::function<double(double)>& map);

/// Forbids the entries whose weighted cost is picked, and keeps the weight. A linear function changes only if its
/// least penalty is picked.
WeightedFunction forbidCosts(const WeightedFunction& function, const std::function<bool(double)>& isPicked);

/// The model with each function replaced by `map`'s. Names, terms, constraints, positions and the bound on the total
/// are left out.
Model mapFunctions(const Model& model, const std::function<WeightedFunction(const WeightedFunction&)>& map);

/// A factor's function, with its weight multiplied in, as it would be with the scope sorted.
CostFunction inScopeOrder(const Model& model, int factor);

} // namespace tightrope
