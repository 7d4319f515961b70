#include "core/confine/confinement.h"

#include "core/confine/growth.h"
#include "core/confine/repair.h"
#include "core/dual/structure.h"

#include <algorithm>
#include <utility>

namespace tightrope
{

bool Confinement::run(Partition partition, Criterion criterion)
{
    Dual& dual = m_run.dual;
    m_partition = std::move(partition);
    m_run.progress.startPhase(Phase::Search);
    if (m_shortcuts.pushBoundary)
        pushBoundary(dual, m_partition.hard, flaggedIndices(m_partition.hard));
    while (true) {
        Flags searched = m_partition.hard;
        if (criterion == Criterion::Overlap)
            dilate(dual.graph(), searched, 1);

        Labeling labeling = m_partition.labels;
        const bool solved = m_hardPart.solve(searched, m_partition.doubts, labeling);
        m_run.progress.offer(labeling);

        std::vector<Violation> violations;
        if (solved && !hasEnded())
            violations = criterion == Criterion::Overlap ? overlapViolations(m_partition, labeling)
                                                         : boundaryViolations(dual, searched, labeling, noise());
        if (m_shortcuts.repair && !hasEnded())
            repair(searched, labeling, violations);
        m_run.progress.endRound(m_hardPart.reports(), violations);

        if (hasEnded() || (violations.empty() && m_run.progress.isDoneBy(m_hardPart.totalBound())))
            return true;
        m_run.limits().throwIfReached();
        if (!solved)
            return false;
        if (!grow(violations, labeling))
            return true;
    }
}

/// The paper's methods go on until their criterion holds, even if the bounds have met before.
bool Confinement::hasEnded() const
{
    return m_run.progress.lowerBound() == forbidden || m_run.progress.isGapReached()
        || (m_shortcuts.prune && m_run.progress.isDoneBy(m_hardPart.totalBound()));
}

/// An excess this small on every factor would still be within the tolerance.
double Confinement::noise() const
{
    const Graph& graph = m_run.dual.graph();
    return m_run.progress.roundingSlack() / (1 + sizeOf(graph.pairs) + sizeOf(graph.highOrder) + graph.cliqueCount());
}

// A's and B's labels clash where the check failed. Searching there again, with A held, mends that.
void Confinement::repair(const Flags& searched, Labeling labeling, const std::vector<Violation>& violations)
{
    const Dual& dual = m_run.dual;
    Flags clashing(dual.nodeCount());
    for (const Violation& nodes : violations)
        for (const int node : nodes)
            clashing[node] = true;
    Flags region = clashing;
    for (const auto& group : connectedGroups(dual, searched))
        if (violations.empty() || std::any_of(group.begin(), group.end(), [&](int node) { return clashing[node]; }))
            for (const int node : group)
                region[node] = true;
    const double budget = 0.5 * (m_hardPart.work() - std::exchange(m_workAtRepair, m_hardPart.work()));
    repairLabeling(m_run, region, labeling, budget);
    m_run.offerFused(labeling);
}

bool Confinement::grow(const std::vector<Violation>& violations, const Labeling& labeling)
{
    Dual& dual = m_run.dual;
    Flags& hard = m_partition.hard;
    const Flags before = hard;
    for (const Violation& nodes : violations)
        for (const int node : nodes)
            hard[node] = m_partition.doubts[node] = true;
    if (m_shortcuts.followTies)
        followTies(dual, m_run.beliefs, before, hard);
    if (m_shortcuts.interleave)
        takeAllIfMost(hard);
    // The check passed, yet the bounds are apart: rounding errors. Whatever has any excess goes to B, then everything.
    if (hard == before) {
        const Flags conflicted = conflictedNodes(dual, labeling, noise());
        std::transform(hard.begin(), hard.end(), conflicted.begin(), hard.begin(), std::logical_or<>());
    }
    if (hard == before)
        hard.assign(hard.size(), 1);

    std::vector<int> joined = flaggedIndices(hard);
    std::erase_if(joined, [&](int node) { return before[node]; });
    if (m_shortcuts.pushBoundary)
        pushBoundary(dual, hard, joined);
    return !joined.empty();
}

} // namespace tightrope
