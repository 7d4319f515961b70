#pragma once

#include "core/model/precision.h"
#include "core/run/explain.h"

namespace tightrope
{

/// A run restated on a shifted and scaled copy of its model, for a diagnosis whose thresholds would not suit the model
/// itself. No cost is cut, so the copy has the same LP.
struct Proxy {
    /// Nothing for an ordinary model.
    static std::optional<Proxy> of(const Model& original, const Precision& precision, const Options& options,
                                   const Result& solved);

    Explanation inModelsTerms(Explanation explanation) const;

    const Model& original;
    const Options& options;
    Model model;
    CostFrame frame;
    /// Without a dual.
    Result solved;
};

} // namespace tightrope
