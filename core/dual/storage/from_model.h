#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/model.h"

namespace tightrope
{

class GraphCache;

struct DualSettings {
    const Kernels* kernels = &vectorKernels();
    int threads = 1;
    /// Add at-most-one factors, price linear ones, and fold tables into higher-order ones that contain their scope.
    /// Without this the relaxation is the paper's local polytope.
    bool tighten = false;
    /// Off for a caller that is about to call startFrom(), which does that anyway.
    bool normalizes = true;
    /// May be null.
    GraphCache* graphs = nullptr;
};

/// The model as a working graph with the same nodes and labels: one factor for each scope, and zero messages.
Dual makeDual(const Model& model, std::span<const Fixing> fixings, const DualSettings& settings, const Limits& limits);

struct Reparametrization;

/// The same with saved messages, and without the labels that were saved as removed.
Dual makeDual(const Model& model, std::span<const Fixing> fixings, const DualSettings& settings,
              const Reparametrization& saved, const Limits& limits);

} // namespace tightrope
