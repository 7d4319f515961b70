#pragma once

#include "core/model/model.h"

namespace tightrope
{

/// A lower bound that meets the model's optimum, from a depth-first search whose sums are rounded down. Nothing if that
/// would take more than a moment. Small regions are thus checked with no solver trusted, and without starting one.
std::optional<double> searchSmallRegion(const Model& region);

} // namespace tightrope
