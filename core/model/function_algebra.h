#pragma once

#include "core/model/model.h"

#include <functional>

// New functions from old. A sparse one is never expanded.
namespace tightrope
{

/// A dense or sparse function on the listed labels of each position. A position with one listed label leaves the scope.
CostFunction restrictFunction(const CostFunction& function, std::span<const std::span<const Label>> labels);

/// The function with its positions rearranged: new position i is old position order[i].
CostFunction permuteFunction(const CostFunction& function, std::span<const int> order);

/// The sum of two functions of one shape.
CostFunction addFunctions(const CostFunction& first, const CostFunction& second);

/// The function with `map` applied to each cost.
CostFunction mapCosts(const CostFunction& function, const std::function<double(double)>& map);

/// The model with each function replaced by `map`'s. Names, positions and the bound on the total are left out.
Model mapFunctions(const Model& model, const std::function<CostFunction(const CostFunction&)>& map);

/// A factor's function as it would be with the scope sorted.
CostFunction inScopeOrder(const Model& model, int factor);

} // namespace tightrope
