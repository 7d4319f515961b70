#include "core/dual/tightening/cutting_planes.h"

#include "core/dual/tightening/separation.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{

void CuttingPlanes::chooseUnit(const std::vector<double>& costs)
{
    std::vector<double> sizes;
    for (const double cost : costs)
        if (cost != 0)
            sizes.push_back(std::abs(cost));
    if (sizes.empty())
        return;
    const auto usual = sizes.begin() + 3 * sizeOf(sizes) / 4;
    std::ranges::nth_element(sizes, usual);
    m_unit = std::exp2(std::round(std::log2(std::clamp(*usual, 1e-3, 1e30) / std::clamp(*usual, 4.0, 256.0))));
}

std::vector<double> CuttingPlanes::scaled(std::vector<double> costs) const
{
    for (double& cost : costs)
        cost /= m_unit;
    return costs;
}

bool CuttingPlanes::advance()
{
    const int rows = m_equations + sizeOf(m_rows);
    Simplex::Solution solution =
        m_simplex->solve(static_cast<int>(std::max(2000.0, tuning::cycles::simplexWorkPerTurn / pivotWork(rows))));
    m_work += solution.iterations * pivotWork(rows) + solveWork(rows + sizeOf(solution.point));
    if (solution.status != LpStatus::Optimal && solution.status != LpStatus::OutOfIterations)
        throw BackendFailure("Clp gave up on the cutting planes for numerical reasons");
    for (double& price : solution.prices)
        price *= m_unit;
    for (int index = 0, next = 0; index < sizeOf(m_rows); ++index) {
        double& price = solution.prices[m_equations + index];
        price = std::max(price, 0.0);
        if (solution.status == LpStatus::Optimal)
            m_rows[index].idleSolves = solution.isSlack[m_equations + index] ? m_rows[index].idleSolves + 1 : 0;
        if (m_rows[index].own >= 0)
            continue;
        ClusterDual::Ring& ring = m_dual.rings[next++];
        for (int edge = 0; edge < sizeOf(ring.nodes); ++edge)
            ring.multipliers[edge] = ring.wantsCut[edge] ? -price : price;
    }
    takeSolution(solution);
    return solution.status == LpStatus::Optimal;
}

bool CuttingPlanes::separate(const Labeling& rounded)
{
    const Separation found = findViolatedCycles(m_dual, m_point,
                                                {.labeling = rounded,
                                                 .threshold = 1 - tuning::cycles::leastViolation,
                                                 .includesDecided = false,
                                                 .budget = tuning::cycles::separationBudget,
                                                 .limits = m_simplex->limits()});
    m_work += found.work;
    if (!found.cycles.empty())
        dropRows([this](int index) { return m_rows[index].idleSolves >= tuning::cycles::maxIdleSolves; });
    addCycles(found.cycles);
    return completeTheLp() || !found.cycles.empty();
}

void CuttingPlanes::addCycles(const std::vector<Cycle>& cycles)
{
    SparseRows rows;
    for (const Cycle& cycle : cycles) {
        if (!m_dual.addCycle(cycle))
            continue;
        std::map<int, double> row;
        for (int edge = 0; edge < sizeOf(cycle.nodes); ++edge)
            addCutWeight(m_dual.rings.back(), edge, cycle.wantsCut[edge] ? -1 : 1, row);
        for (const auto& [column, coefficient] : row)
            if (coefficient != 0)
                rows.add(column, coefficient);
        rows.endRow(1.0 - static_cast<double>(std::ranges::count(cycle.wantsCut, 1)));
        m_rows.emplace_back();
    }
    if (!rows.lower.empty())
        m_simplex->addRows(rows);
}

void CuttingPlanes::removeLastCycles(int count)
{
    int first = sizeOf(m_rows);
    while (count > 0)
        count -= m_rows[--first].own < 0 ? 1 : 0;
    dropRows([&](int index) { return index >= first && m_rows[index].own < 0; });
}

void CuttingPlanes::dropRows(const std::function<bool(int)>& isDropped)
{
    std::vector<int> positions;
    std::vector<Row> rows;
    std::vector<ClusterDual::Ring> rings;
    for (int index = 0, next = 0; index < sizeOf(m_rows); ++index) {
        ClusterDual::Ring* ring = m_rows[index].own < 0 ? &m_dual.rings[next++] : nullptr;
        if (isDropped(index)) {
            positions.push_back(m_equations + index);
            continue;
        }
        rows.push_back(m_rows[index]);
        if (ring)
            rings.push_back(std::move(*ring));
    }
    m_rows = std::move(rows);
    m_dual.rings = std::move(rings);
    if (!positions.empty())
        m_simplex->removeRows(positions);
}

} // namespace tightrope
