// The part of branch and cut that looks for labelings.

#include "core/search/constraints/branch_and_cut.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

/// The heaviest labels first, each unless it clashes with one that is taken.
Labeling roundedByWeight(const Formulation& formulation, std::span<const double> point)
{
    const ConflictGraph& conflicts = formulation.conflicts();
    const std::vector<double> weights = formulation.weightsAt(point);
    std::vector<int> vertices = indicesBelow(conflicts.vertexCount());
    std::erase_if(vertices, [&](int vertex) {
        return weights[vertex] < wholeTolerance || formulation.columnOf(vertex) == Formulation::deadLabel;
    });

    std::ranges::stable_sort(vertices, std::greater<>(), [&](int vertex) { return weights[vertex]; });
    Labeling labeling(formulation.nodeCount(), -1);
    Flags isBlocked(conflicts.vertexCount());
    for (const int vertex : vertices) {
        const int node = formulation.nodeOf(vertex);
        if (labeling[node] >= 0 || isBlocked[vertex])
            continue;
        labeling[node] = vertex - conflicts.vertexOf(node, 0);
        for (const int rival : conflicts.rivalsOf(vertex))
            isBlocked[rival] = true;
    }
    for (int node = 0; node < formulation.nodeCount(); ++node)
        if (labeling[node] < 0)
            labeling[node] = formulation.defaultOf(node) - conflicts.vertexOf(node, 0);
    return labeling;
}

} // namespace

void BranchAndCut::offerRounding()
{
    // With linear rows, hardly any rounding is allowed.
    if (m_lp->isSolved() && (!m_formulation.hasLinearRows() || fractionalColumns().empty()))
        m_work += m_host.offer(roundedByWeight(m_formulation, m_lp->point()));
}

void BranchAndCut::offerFixed(const Box& box)
{
    m_work += m_host.offer(roundedByWeight(m_formulation, box.lower));
}

bool BranchAndCut::owesLabelings() const
{
    const double share = m_host.cutoff() == forbidden
        ? 0.5
        : std::max(tuning::cuts::leastLabelingShare, tuning::cuts::labelingShare / (1 + m_searchesInVain / 4.0));
    return m_labelingWork < share * work();
}

// A node stays free if the LP splits it, or gives it another label than the best labeling does (Danna, Rothberg and
// Le Pape 2005). So do some more, whose labels are the cheapest to change.
Box BranchAndCut::boxNearby()
{
    const Labeling best = m_searches % 4 == 0 ? Labeling() : m_host.best();
    const std::vector<double>& point = m_lp->point();
    std::vector<double> anchor = best.empty() ? point : m_formulation.pointOf(best);
    std::vector<std::pair<double, int>> settled;
    for (int node = 0; node < m_formulation.nodeCount(); ++node) {
        bool isSettled = true;
        double price = forbidden;
        for (int column = m_formulation.columnsOf(node).begin; column < m_formulation.columnsOf(node).end; ++column) {
            anchor[column] = std::round(anchor[column]);
            isSettled = isSettled && std::abs(point[column] - anchor[column]) < wholeTolerance;
            price = m_rootBox.isFixed(column) ? price : std::min(price, std::abs(m_lp->reducedCost(column)));
        }
        if (price < forbidden)
            settled.emplace_back(isSettled ? (price + 1e-9) * m_random.uniform(0.2, 1) : -m_random.uniform(0, 1), node);
    }
    std::ranges::sort(settled);
    const auto open = std::ranges::count_if(settled, [](const auto& own) { return own.first < 0; });
    const auto freed = static_cast<std::size_t>(m_nearbySize * (best.empty() ? std::max(1.0, 1 / m_nearbySize) : 1)
                                                * static_cast<double>(open + 10));
    Box box = m_rootBox;
    for (const auto& [rank, node] : std::span(settled).subspan(std::min(freed, settled.size())))
        for (int column = m_formulation.columnsOf(node).begin; column < m_formulation.columnsOf(node).end; ++column)
            if (!box.isFixed(column))
                applyFix(box, {column, anchor[column]});
    return box;
}

void BranchAndCut::searchNearby()
{
    const double cutoff = m_host.cutoff();
    BranchAndCut nested(*this, boxNearby());
    const double budget = std::max(tuning::cuts::leastNestedWork, tuning::cuts::nestedShare * work());
    while (!nested.isExhausted() && nested.work() < budget && bound() < m_host.cutoff())
        nested.step();
    m_work += nested.work();
    m_labelingWork += nested.work();
    ++m_searches;
    m_searchesInVain = m_host.cutoff() < cutoff ? 0 : m_searchesInVain + 1;
    m_nearbySize = std::clamp(m_nearbySize * (nested.isExhausted() ? 1.3 : 0.7), 0.05, 1e6);
}

} // namespace tightrope
