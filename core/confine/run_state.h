#pragma once

#include "core/confine/progress.h"
#include "core/confine/strategy.h"
#include "core/dual/ascent/sweep.h"
#include "core/exact/exact_solver.h"
#include "core/worker/worker.h"

namespace tightrope
{

/// What the parts of one run share. The dual has the model's nodes and labels, and loses only labels that have no
/// support, so its messages and the partition are all that a proof needs.
struct RunState {
    /// What the dual was made from: the model, or this stage's stand-in for it.
    const Model& model;
    Dual& dual;
    Progress& progress;
    const ExactSolver& solver;
    Strategy strategy;
    mutable WorkerPool workers = {};
    Beliefs beliefs = Beliefs(dual.nodeCount());

    const Limits& limits() const { return progress.limits(); }
    bool hasMetBounds() const { return strategy.endsWhenProved && progress.isProved(); }
    /// Offers the best mix of this labeling and the best so far.
    void offerFused(Labeling labeling) const;
};

} // namespace tightrope
