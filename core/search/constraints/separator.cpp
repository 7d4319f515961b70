#include "core/search/constraints/separator.h"

#include "core/support/ranges.h"

namespace tightrope
{

std::vector<Row> Separator::violatedBy(std::span<const double> point)
{
    std::vector<Row> rows;
    for (const Row& row : m_formulation.program().lazyRows)
        if (row.activity(point) > row.upper + wholeTolerance)
            rows.push_back(row);
    m_work += 20.0 * sizeOf(m_formulation.program().lazyRows);
    const ConflictGraph& conflicts = m_formulation.conflicts();
    if (conflicts.isEmpty())
        return rows;
    const std::vector<double> weights = m_formulation.weightsAt(point);
    for (std::vector<int>& clique : conflicts.heavyCliques(weights, m_onlyPairs, m_work)) {
        const auto [entry, isNew] = m_indices.try_emplace(clique, sizeOf(m_cliques));
        if (isNew)
            m_cliques.push_back(std::move(clique));
        rows.push_back(m_formulation.cliqueRow(entry->first, entry->second));
    }
    return rows;
}

} // namespace tightrope
