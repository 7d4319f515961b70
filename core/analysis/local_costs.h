#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/model.h"

// The costs on one scope, for showing and editing. Tables run over the sorted scope, the last node fastest.
namespace tightrope
{

/// The sum of the model's factors on exactly this sorted scope.
std::vector<double> originalCosts(const Model& model, const std::vector<int>& scope);

/// Empty if the dual has folded this scope's factors into others.
std::vector<double> reparametrizedCosts(const Dual& dual, const std::vector<int>& scope);

/// A copy of the model in which one entry of originalCosts has a new value.
Model withCost(const Model& model, const std::vector<int>& scope, int entry, double value);

} // namespace tightrope
