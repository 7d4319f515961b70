#include "core/confine/round_rules.h"

#include "core/dual/storage/structure.h"

namespace tightrope
{

std::vector<Violation> RoundRules::check(const Partition& partition, const Labeling& labeling) const
{
    return boundaryViolations(m_run.dual, partition.hard, labeling, noise());
}

bool RoundRules::hasEnded(const HardPart& /*hardPart*/) const
{
    return m_run.progress.lowerBound() == forbidden || m_run.progress.isGapReached();
}

double RoundRules::noise() const
{
    const Graph& graph = m_run.dual.graph();
    return m_run.progress.roundingSlack() / (1 + sizeOf(graph.pairs) + sizeOf(graph.highOrder) + graph.cliqueCount());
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
