#pragma once

#include "core/confine/progress.h"
#include "core/run/options.h"
#include "core/run/stand_ins.h"

// An ordinary model is solved in one stage, as it is. Any other takes these steps, until it is proved:
//
// 1. A stand-in with its huge costs cut down. The cap rises while the optimum may have to pay one.
// 2. If rounding errors leave a gap: a sharper stand-in, made for the labelings near the best one.
// 3. An exhaustive search at higher precision.
namespace tightrope
{

/// Solves a stand-in into the run's progress, which already has its frame.
using SolveStage = std::function<void(const StandIn&)>;

/// Throws Stopped at a limit.
void solveInStages(const Options& options, Progress& progress, Reporter& reporter, const Limits& limits,
                   const SolveStage& solveStage);

} // namespace tightrope
