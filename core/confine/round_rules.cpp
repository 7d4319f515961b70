#include "core/confine/round_rules.h"

#include "core/confine/hard_part.h"
#include "core/dual/storage/structure.h"
#include "core/support/tuning.h"

namespace tightrope
{

std::vector<std::vector<int>> RoundRules::components(const Flags& hard) const
{
    return connectedGroups(m_run.dual, hard);
}

std::vector<Violation> RoundRules::check(const Partition& partition, const Labeling& labeling) const
{
    return boundaryViolations(m_run.dual, partition.hard, labeling, noise());
}

bool RoundRules::hasEnded(const HardPart& hardPart) const
{
    return m_run.progress.isInfeasible() || m_run.progress.isGapReached()
        || (m_run.hasMetBounds() && hardPart.work() > tuning::rounds::negligibleWork);
}

double RoundRules::noise() const
{
    const Graph& graph = m_run.dual.graph();
    return m_run.progress.roundingSlack()
        / (1 + sizeOf(graph.pairs) + sizeOf(graph.highOrder) + graph.cliqueCount() + sizeOf(graph.linear));
}

Flags OverlapRules::nodesToSearch(const Partition& partition) const
{
    Flags searched = partition.hard;
    dilate(m_run.dual.graph(), searched, 1);
    return searched;
}

std::vector<Violation> OverlapRules::check(const Partition& partition, const Labeling& labeling) const
{
    return overlapViolations(partition, labeling);
}

} // namespace tightrope
