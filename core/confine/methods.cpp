#include "core/confine/methods.h"

#include "core/confine/ascent.h"
#include "core/confine/confinement.h"
#include "core/confine/growth.h"
#include "core/confine/hard_part.h"
#include "core/confine/mending.h"
#include "core/confine/persistency.h"
#include "core/confine/relaxation.h"
#include "core/confine/shortcut_rules.h"
#include "core/exact/lp_solver.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <stdexcept>

namespace tightrope
{
namespace
{

Partition partitionAfterAscent(RunState& run)
{
    Ascent ascent(run);
    ascent.run(run.strategy.maxIterations);
    ascent.postProcess();
    return strictPartition(run.dual, run.limits);
}

Partition everythingHard(const Dual& dual)
{
    return {Flags(dual.nodeCount(), 1), Labeling(dual.nodeCount())};
}

void wakeWorker(RunState& run)
{
    try {
        run.workers.borrow()->wake();
    } catch (const BackendFailure&) {
        // Whoever needs it will fail too, and say so.
    }
}

template <class Rules>
void confineUnlessDone(RunState& run, Partition partition)
{
    HardPart hardPart(run, forbidden);
    if (Rules rules(run); !run.progress.isInfeasible() && !run.progress.isGapReached())
        confine(run, rules, hardPart, std::move(partition));
}

} // namespace

void solveRelaxation(RunState& run, const std::vector<Cycle>& cycles)
{
    const Partition partition = partitionAfterAscent(run);
    run.reporter.setPartition(partition.hard);
    run.progress.offer(partition.labels);
    if (const bool findsMore = run.strategy.tightening != TighteningTime::Never;
        findsMore || !cycles.empty() || run.isLedByConstraints())
        tightenRelaxation(run, {cycles, findsMore});
}

void solveDirectly(RunState& run)
{
    run.strategy.shortcuts.prune = true;
    Partition partition = everythingHard(run.dual);
    partition.doubts.assign(partition.hard.size(), 0);
    confineUnlessDone<ShortcutRules>(run, std::move(partition));
}

void solveByDenseCombiLp(RunState& run)
{
    confineUnlessDone<ShortcutRules>(run, partitionAfterAscent(run));
}

void solveByCombiLp(RunState& run)
{
    confineUnlessDone<OverlapRules>(run, partitionAfterAscent(run));
}

// TRW-S leaves every unary flat, so the labels are read from the beliefs of its last sweep.
void solveByOriginalCombiLp(RunState& run)
{
    Ascent(run).run(run.strategy.maxIterations);
    run.dual.normalize(run.limits);
    confineUnlessDone<OverlapRules>(run, {unsettledNodes(run.dual, run.beliefs), run.beliefs.labels});
}

void solveByPartialOptimality(RunState& run)
{
    Ascent ascent(run);
    ascent.run(run.strategy.maxIterations);
    if (run.hasMetBounds())
        ascent.postProcess();
    run.reporter.startPhase(Phase::PostProcessing);
    const auto removed = run.hasMetBounds() ? labelsBeyondTheGap(run) : provablyUnusedLabels(run);
    for (const auto& [node, label] : removed) {
        // A stand-in with its huge costs cut down may have other optima.
        if (&run.model == &run.progress.model() && !run.dual.witness.empty() && run.dual.witness[node] == label)
            throw std::logic_error("partial optimality has excluded the known optimum");
        run.dual.forbid(node, label);
    }
    run.reporter.removeLabels(removed);
    run.dual.normalize(run.limits);
    Partition partition = everythingHard(run.dual);
    for (int node = 0; node < run.dual.nodeCount(); ++node) {
        partition.hard[node] = run.dual.aliveCount(node) > 1 ? 1 : 0;
        partition.labels[node] = run.dual.kernels().argmin(run.dual.unary(node), run.dual.graph().node(node).stride);
    }
    partition.doubts = partition.hard;
    // With one label left on every node of A, the push leaves nothing on the boundary, and one round is enough.
    run.strategy.shortcuts.pushBoundary = true;
    confineUnlessDone<ShortcutRules>(run, std::move(partition));
}

// The LP's dual solution makes its labels optimal on A, however A shrinks, so the LP is solved only once.
void solveFromPrimalLp(RunState& run)
{
    run.reporter.startPhase(Phase::Dual);
    LpSolution solution;
    try {
        double unlimited = forbidden;
        solution = solveLp(run.dual, unlimited, *run.workers.borrow(), run.limits);
    } catch (const BackendFailure& failure) {
        run.reporter.warn(failure.what() + std::string("; going on with the dual ascent in the place of Clp"));
        return solveByDenseCombiLp(run);
    }
    Partition partition = everythingHard(run.dual);
    if (solution.status == LpSolution::Status::Optimal) {
        startFrom(solution.messages, run.dual, run.limits);
        run.progress.raiseBound(run.dual.bound());
        for (int node = 0; node < run.dual.nodeCount(); ++node) {
            const auto best = std::max_element(solution.weights[node].begin(), solution.weights[node].end());
            partition.labels[node] = static_cast<Label>(best - solution.weights[node].begin());
            partition.hard[node] = *best < 1 - lpTolerance ? 1 : 0;
        }
    }
    partition.doubts = partition.hard;
    run.reporter.setPartition(partition.hard);
    run.reporter.endIterations(1);
    confineUnlessDone<ShortcutRules>(run, std::move(partition));
}

// Ascent and search take turns with growing budgets, so neither wastes much where the other would do better.
void solveAutomatically(RunState& run, const std::vector<Cycle>& cycles)
{
    const Shortcuts& shortcuts = run.strategy.shortcuts;
    if (run.strategy.mendsFirst && shortcuts.focus && mendWarmStart(run, cycles))
        return;
    // Message passing hardly sees constraints, and their LP needs no head start.
    const bool isLed = run.isLedByConstraints();
    if (isLed && run.dual.graph().work() > tuning::portfolio::leastWorkForAnLp)
        wakeWorker(run);
    Ascent ascent(run);
    for (long iterations = shortcuts.interleave ? ascent.firstBatch() : run.strategy.maxIterations;; iterations *= 4) {
        // An ascent changes the messages that cycles were added to.
        run.record.forgetCycles();
        const bool anneals = iterations > ascent.firstBatch() && ascent.canAnneal();
        if (anneals)
            ascent.anneal();
        else
            ascent.run(static_cast<int>(std::min<long>(iterations, run.strategy.maxIterations)));
        if (run.progress.isDoneBy(run.dual.bound())) {
            if (run.progress.isProved())
                run.reporter.setPartition(Flags(run.dual.nodeCount()));
            return;
        }
        if (shortcuts.repair && iterations > ascent.firstBatch())
            ascent.expandWhereTied();
        else if (shortcuts.repair)
            ascent.expandIfFarOff();
        ascent.postProcess();
        Partition partition = strictPartition(run.dual, run.limits);
        if (shortcuts.interleave)
            takeAllIfMost(run.dual, partition.hard);
        if (anneals && run.strategy.tightening != TighteningTime::Never) {
            run.strategy.isAnnealedPicture = true;
            takeNearTies(run.dual, run.beliefs, partition.hard);
        }
        const bool isLast =
            (ascent.isExhausted() && !(shortcuts.interleave && ascent.canAnneal())) || run.progress.isDone() || isLed;
        ShortcutRules rules(run);
        HardPart hardPart(run, isLast ? forbidden : ascent.work() + tuning::rounds::minSearchBudget, cycles);
        if (confine(run, rules, hardPart, std::move(partition)) || isLast)
            return;
    }
}

} // namespace tightrope
