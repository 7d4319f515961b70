#pragma once

#include "core/model/cost_function.h"

// Operations on dense or sparse functions of any arity. A sparse one is never expanded.
namespace tightrope
{

/// out[s] = -min of (function + the messages of all other positions) over the tuples with label s at `target`.
void pullHighOrder(const CostFunction& function, std::span<const double* const> messages, int target, double* out);

/// The same costs, as the dense or sparse function with the cheaper messages.
CostFunction asTable(const CostFunction& function);

/// About the nanoseconds that pullHighOrder takes.
double highOrderWork(const CostFunction& function);

} // namespace tightrope
