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

Round roundOf(const RunState& run, int hardNodes)
{
    const Ledger ledger = run.progress.ledger();
    return {hardNodes, ledger.bound().value(), ledger.energy().value(), run.limits.seconds()};
}

/// A component that a relaxation has proved without search is shown and saved as a part of A.
void showRoundStart(const RunState& run, HardPart& hardPart, Flags hard, Flags doubts)
{
    for (const auto& [first, component] : hardPart.components())
        for (const int node : component.result.certificate.closes ? component.nodes : std::vector<int>())
            hard[node] = doubts[node] = false;
    run.reporter.setPartition(hard, doubts);
    run.reporter.showCosts(run.dual);
    run.reporter.showLabelsInPlay(run.dual, run.progress.energy());
    run.progress.endLpPhase();
    run.record.rounds.push_back(roundOf(run, sizeOf(flaggedIndices(hard))));
    run.reporter.publish(RoundStarted{sizeOf(run.record.rounds), hardPart.reports()});
}

void showRoundEnd(const RunState& run, const HardPart& hardPart, const std::vector<Violation>& violations)
{
    run.record.rounds.back() = roundOf(run, run.record.rounds.back().hardNodes);
    run.reporter.publish(RoundEnded{sizeOf(run.record.rounds), hardPart.reports(), violations});
}

} // namespace

bool confine(RunState& run, RoundRules& rules, HardPart& hardPart, Partition partition)
{
    // Without a search, the rounds are not shown, and are over when their check passes.
    const bool searches = run.strategy.search.searches;
    if (searches)
        run.reporter.startPhase(Phase::Search);
    std::vector<int> joined = flaggedIndices(partition.hard);
    do {
        rules.welcome(partition.hard, joined);
        const Flags searched = rules.nodesToSearch(partition);
        hardPart.setComponents(rules.components(searched));
        if (searches)
            showRoundStart(run, hardPart, searched, partition.doubts);
        Labeling labeling = partition.labels;
        const bool solved = hardPart.solve(searched, labeling) || !searches;
        run.progress.offer(labeling);
        const auto violations =
            solved && !rules.hasEnded(hardPart) ? rules.check(partition, labeling) : std::vector<Violation>();
        rules.afterCheck(hardPart, partition, labeling, violations);
        if (searches)
            showRoundEnd(run, hardPart, violations);
        if (rules.hasEnded(hardPart)
            || (violations.empty() && (!searches || run.progress.isDoneBy(hardPart.totalBound()))))
            return true;
        run.limits.throwIfReached();
        if (!solved)
            return false;
        joined = grow(run, rules, hardPart, partition, violations, labeling);
    } while (!joined.empty());
    return true;
}

} // namespace tightrope
