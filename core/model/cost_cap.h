#pragma once

#include "core/model/model.h"

#include <optional>

// A cost of 1e20 beside one of 1 swallows it in every sum, and messages carry that error to the best labels. With such
// costs cut down the model is a relaxation: its bounds hold, and so does an optimum that pays none of them.
namespace tightrope
{

/// The ratio of costs that doubles hold with digits to spare.
constexpr double safeCostRatio = 1e8;

/// How far above its function's minimum a cost may be, for the smallest differences to stay safe. Infinite if all are.
double safeCostCap(const Model& model);

/// The model with no allowed cost more than `cap` above its function's minimum, or nothing if that changes nothing.
std::optional<Model> withCappedCosts(const Model& model, double cap);

} // namespace tightrope
