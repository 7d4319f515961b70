#pragma once

#include "core/confine/run_state.h"
#include "core/dual/tightening/cycle.h"

// The ways to solve a model. Each returns when it has done all it can, or throws Stopped at a limit.
namespace tightrope
{

/// The dual bound and the partition that it gives; no search. These cycles tighten it, and so does the strategy's
/// tightening.
void solveRelaxation(RunState& run, const std::vector<Cycle>& cycles);
/// The back end on the whole model.
void solveDirectly(RunState& run);
/// Algorithm 2.
void solveByDenseCombiLp(RunState& run);
/// The overlapping method of Theorem 1.
void solveByCombiLp(RunState& run);
/// The same on the reparametrization that the ascent leaves.
void solveByOriginalCombiLp(RunState& run);
/// Removes labels that no optimum uses, and searches the rest.
void solveByPartialOptimality(RunState& run);
/// Algorithm 1. Throws InputError if the LP is too large for the simplex method.
void solveFromPrimalLp(RunState& run);
/// Algorithm 2 with the strategy's shortcuts.
void solveAutomatically(RunState& run, const std::vector<Cycle>& cycles = {});

} // namespace tightrope
