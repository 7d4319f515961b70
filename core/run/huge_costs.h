#pragma once

#include "core/confine/progress.h"
#include "core/run/options.h"

// A cost of 1e20 beside one of 1 swallows it in every sum, and messages carry that error to the best labels. With such
// costs cut down the model is a relaxation: its bounds hold, and so does an optimum that pays none of them.
namespace tightrope
{

/// Solves a stand-in for the model, which has the same variables and no higher energies, into the given progress.
/// A cost of 1 in both stands for `unit` in the model.
using SolveStage = std::function<void(const Model&, double unit, Progress&)>;

/// Solves the progress's model in stages whose costs doubles can handle; for an ordinary model, that is one stage with
/// the model itself. Throws Stopped at a limit.
void solveInSafeStages(const Options& options, Limits& limits, Progress& progress, const SolveStage& solveStage);

} // namespace tightrope
