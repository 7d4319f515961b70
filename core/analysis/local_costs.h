#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/editing.h"

// The costs on one scope, for showing beside originalCosts().
namespace tightrope
{

/// Empty if the dual has folded this scope's factors into others.
std::vector<double> reparametrizedCosts(const Dual& dual, const std::vector<int>& scope);

} // namespace tightrope
