#include "core/confine/methods.h"

#include "core/confine/ascent.h"
#include "core/confine/confinement.h"
#include "core/confine/growth.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// Any search is worth this much work.
constexpr double minSearchBudget = 1e6;

Partition partitionAfterAscent(RunState& run)
{
    Ascent ascent(run);
    ascent.run(run.strategy.maxIterations);
    ascent.postProcess();
    return strictPartition(run.dual, run.limits());
}

void confine(RunState& run, Criterion criterion)
{
    Partition partition = partitionAfterAscent(run);
    if (run.progress.lowerBound() < forbidden && !run.progress.isGapReached())
        Confinement(run).run(std::move(partition), criterion);
}

} // namespace

void solveRelaxation(RunState& run)
{
    const Partition partition = partitionAfterAscent(run);
    run.progress.setPartition(partition.hard);
    run.progress.offer(partition.labels);
}

void solveDirectly(RunState& run)
{
    run.strategy.shortcuts.prune = true;
    Confinement(run).run({Flags(run.dual.nodeCount(), 1), Labeling(run.dual.nodeCount())}, Criterion::Boundary);
}

void solveByDenseCombiLp(RunState& run)
{
    confine(run, Criterion::Boundary);
}

void solveByCombiLp(RunState& run)
{
    confine(run, Criterion::Overlap);
}

// Ascent and search take turns with growing budgets, so neither wastes much where the other would do better.
void solveAutomatically(RunState& run)
{
    const Shortcuts& shortcuts = run.strategy.shortcuts;
    Ascent ascent(run);
    for (long iterations = shortcuts.interleave ? ascent.firstBatch() : run.strategy.maxIterations;; iterations *= 4) {
        ascent.run(static_cast<int>(std::min<long>(iterations, run.strategy.maxIterations)));
        if (run.progress.isDoneBy(run.dual.bound())) {
            if (run.progress.isProved())
                run.progress.setPartition(Flags(run.dual.nodeCount()));
            return;
        }
        if (shortcuts.repair && iterations > ascent.firstBatch())
            ascent.expandWhereTied();
        ascent.postProcess();
        Partition partition = strictPartition(run.dual, run.limits());
        if (shortcuts.interleave)
            takeAllIfMost(partition.hard);
        const bool isLast = ascent.isExhausted() || run.progress.isDone();
        if (Confinement(run, isLast ? forbidden : ascent.work() + minSearchBudget)
                .run(std::move(partition), Criterion::Boundary)
            || isLast)
            return;
    }
}

} // namespace tightrope
