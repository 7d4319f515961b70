#pragma once

#include "core/model/model.h"

namespace tightrope
{

class Limits;

struct ModelCut {
    Labeling labeling;
    /// No labeling is better by more than this. It is computed anew from the model's costs and the flow's messages,
    /// with room for every rounding error.
    double gap = 0;
};

/// Solves a model by one minimum cut, without the time and memory that a Dual takes. Nothing unless all variables have
/// two labels, no factor has more than two variables, and no pair repels. Throws Stopped at a limit.
std::optional<ModelCut> cutModel(const Model& model, std::span<const Fixing> fixings, const Limits& limits);

} // namespace tightrope
