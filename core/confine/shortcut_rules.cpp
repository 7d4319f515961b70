#include "core/confine/shortcut_rules.h"

#include "core/confine/growth.h"
#include "core/confine/repair.h"
#include "core/dual/storage/structure.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <utility>

namespace tightrope
{

bool ShortcutRules::hasEnded(const HardPart& hardPart) const
{
    return RoundRules::hasEnded(hardPart) || (m_shortcuts.prune && m_run.progress.isDoneBy(hardPart.totalBound()));
}

// A's and B's labels clash where the check failed. Searching there again, with A held, mends that.
void ShortcutRules::afterCheck(const HardPart& hardPart, const Partition& partition, const Labeling& labeling,
                               const std::vector<Violation>& violations)
{
    if (!m_shortcuts.repair || hasEnded(hardPart))
        return;
    Flags clashing(m_run.dual.nodeCount());
    for (const Violation& nodes : violations)
        for (const int node : nodes)
            clashing[node] = true;
    Flags region = clashing;
    for (const auto& group : connectedGroups(m_run.dual, partition.hard))
        if (violations.empty() || std::any_of(group.begin(), group.end(), [&](int node) { return clashing[node]; }))
            for (const int node : group)
                region[node] = true;
    Labeling repaired = labeling;
    repairLabeling(m_run, region, repaired,
                   tuning::rounds::repairShare * (hardPart.work() - std::exchange(m_workAtRepair, hardPart.work())));
    m_run.offerFused(repaired);
}

void ShortcutRules::growFurther(const HardPart& hardPart, const Flags& before, Flags& hard) const
{
    if (m_shortcuts.followTies)
        followTies(m_run.dual, m_run.beliefs, before, hard);
    if (m_shortcuts.interleave)
        takeAllIfMost(m_run.dual, hard);
    // Each round would find the cycles anew. Where they are this good, one round on everything is cheaper.
    const bool favoursCycles = hardPart.hasClosedByCycles() && 8 * sizeOf(flaggedIndices(hard)) > sizeOf(hard);
    // Linear factors that A cannot keep at all would draw it into B piece by piece.
    const bool lacksLabeling = !m_run.dual.graph().linear.empty() && m_run.progress.energy() == forbidden;
    if (m_shortcuts.interleave && (favoursCycles || lacksLabeling))
        hard.assign(hard.size(), 1);
}

void ShortcutRules::welcome(const Flags& hard, std::span<const int> joined)
{
    if (m_shortcuts.pushBoundary)
        pushBoundary(m_run.dual, hard, joined);
}

} // namespace tightrope
