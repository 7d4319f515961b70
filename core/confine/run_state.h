#pragma once

#include "core/confine/progress.h"
#include "core/confine/strategy.h"
#include "core/dual/ascent/sweep.h"
#include "core/dual/tightening/cycle.h"
#include "core/exact/exact_solver.h"
#include "core/trace/round.h"
#include "core/worker/worker.h"

namespace tightrope
{

/// What the rounds of a run leave beside its dual.
struct RoundRecord {
    std::vector<Round> rounds;
    /// What the bound rests on. The proof may be null though cycles were used.
    std::shared_ptr<const Tightening> proof;
    int cycleCount = 0;
    bool isSemidefinite = false;
    std::vector<Cycle> cycles = {};

    /// For when the messages that the cycles were added to change.
    void forgetCycles() { *this = {std::move(rounds), nullptr}; }
};

/// What the parts of one run share. The dual has the model's nodes and labels, and loses only labels that have no
/// support, so its messages and the partition are all that a proof needs.
struct RunState {
    /// What the dual was made from: the model, or this stage's stand-in for it.
    const Model& model;
    Dual& dual;
    Progress& progress;
    Reporter& reporter;
    const Limits& limits;
    /// For the result. Only the thread that runs the rounds writes it.
    RoundRecord& record;
    const ExactSolver& solver;
    Strategy strategy;
    mutable WorkerPool workers = {};
    Beliefs beliefs = Beliefs(dual.nodeCount());

    bool hasMetBounds() const { return strategy.endsWhenProved && progress.isProved(); }
    /// Whether the LP of the constraints may be used, and is worth more here than message passing.
    bool isLedByConstraints() const;
    /// Offers the best mix of this labeling and the best so far.
    void offerFused(Labeling labeling) const;
};

} // namespace tightrope
