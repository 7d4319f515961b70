#include "core/confine/confinement.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// Returns the nodes that have joined B.
std::vector<int> grow(const RunState& run, const RoundRules& rules, const HardPart& hardPart, Partition& partition,
                      const std::vector<Violation>& violations, const Labeling& labeling)
{
    Flags& hard = partition.hard;
    const Flags before = hard;
    for (const Violation& nodes : violations)
        for (const int node : nodes)
            hard[node] = partition.doubts[node] = true;
    rules.growFurther(hardPart, before, hard);
    // The check passed, yet the bounds are apart: rounding errors. Whatever has any excess goes to B, then everything.
    if (hard == before) {
        const Flags conflicted = conflictedNodes(run.dual, labeling, rules.noise());
        std::transform(hard.begin(), hard.end(), conflicted.begin(), hard.begin(), std::logical_or<>());
    }
    if (hard == before)
        hard.assign(hard.size(), 1);
    std::vector<int> joined = flaggedIndices(hard);
    std::erase_if(joined, [&](int node) { return before[node]; });
    return joined;
}

} // namespace

bool confine(RunState& run, RoundRules& rules, Partition partition, double budget)
{
    run.progress.startPhase(Phase::Search);
    HardPart hardPart(run, budget);
    std::vector<int> joined = flaggedIndices(partition.hard);
    do {
        rules.welcome(partition.hard, joined);
        Labeling labeling = partition.labels;
        const bool solved = hardPart.solve(rules.nodesToSearch(partition), partition.doubts, labeling);
        run.progress.offer(labeling);

        const auto violations =
            solved && !rules.hasEnded(hardPart) ? rules.check(partition, labeling) : std::vector<Violation>();
        rules.afterCheck(hardPart, partition, labeling, violations);
        run.progress.endRound(hardPart.reports(), violations);
        if (rules.hasEnded(hardPart) || (violations.empty() && run.progress.isDoneBy(hardPart.totalBound())))
            return true;
        run.limits().throwIfReached();
        if (!solved)
            return false;

        joined = grow(run, rules, hardPart, partition, violations, labeling);
    } while (!joined.empty());
    return true;
}

} // namespace tightrope
