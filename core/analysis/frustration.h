#pragma once

#include "core/dual/storage/dual.h"
#include "core/dual/tightening/cycle.h"
#include "core/worker/worker.h"

#include <functional>

namespace tightrope
{

/// The cycles that make an LP loose.
struct Frustration {
    /// Those that the tightened bound rests on, by falling gain. One that helps only together with others gains
    /// nothing.
    std::vector<Cycle> cycles;
    /// With all of them, and with tables that share variables agreeing on them.
    double tightenedBound = -forbidden;
};

/// Tightens a dual of the model that has been ascended, for about `budget`, and takes as much again to measure the
/// gains, the largest multipliers first. `best` is an allowed labeling. At a limit it returns what it has.
Frustration findFrustration(const Model& model, Dual dual, const Labeling& best, double budget, Limits& limits,
                            std::vector<std::string>& warnings);

} // namespace tightrope
