#include "core/search/squares/square_dual.h"

#include "core/dual/labelings/rounding.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{

SquareDual::SquareDual(const SquareProblem& problem)
    : m_problem(problem)
    , m_nodes(problem.nodes)
    , m_edges(problem.edges)
    , m_endMessages(2 * problem.edges.size())
    , m_sideMessages(problem.sides.size())
{
}

double SquareDual::work() const
{
    return 200.0 * sizeOf(m_sideMessages) + 60.0 * sizeOf(m_edges);
}

void SquareDual::iterate(double temperature)
{
    sweepSquares({m_problem.nodeCount(), m_problem.firstEnds.data(), m_problem.ends.data(), m_problem.firstSides.data(),
                  m_problem.edgeSides.data(), m_problem.sides.data(), m_nodes.data(), m_edges.data(),
                  m_endMessages.data(), m_sideMessages.data()},
                 static_cast<float>(temperature), temperature > 0 ? tuning::squares::overRelaxation : 1);
}

double SquareDual::cycleMinimum(int firstSide) const
{
    const GroupTable* tables = &m_sideMessages[firstSide];
    const int last = m_problem.sides[firstSide].length - 1;
    double least = forbidden;
    for (int start = 0; start < groupCount; ++start) {
        std::array<double, groupCount> path{};
        std::ranges::copy(tables[0].rows[start], path.begin());
        for (int side = 1; side < last; ++side) {
            std::array<double, groupCount> longer{};
            longer.fill(forbidden);
            for (int from = 0; from < groupCount; ++from)
                for (int to = 0; to < groupCount; ++to)
                    longer[to] = std::min(longer[to], path[from] + tables[side].rows[from][to]);
            path = longer;
        }
        for (int from = 0; from < groupCount; ++from)
            least = std::min(least, path[from] + tables[last].rows[from][start]);
    }
    return least;
}

double SquareDual::bound()
{
    Sum total(m_problem.constant);
    // A minimum would pass over a message that is not a number.
    double size = 0;
    for (int node = 0; node < m_problem.nodeCount(); ++node) {
        double least = forbidden;
        for (int group = 0; group < groupCount; ++group) {
            double cost = m_problem.nodes[node][group];
            for (int rank = m_problem.firstEnds[node]; rank < m_problem.firstEnds[node + 1]; ++rank)
                cost -= m_endMessages[m_problem.ends[rank]][group];
            least = std::min(least, cost);
            size += std::abs(cost);
            m_nodes[node][group] = static_cast<float>(cost);
        }
        total += least;
    }
    for (int edge = 0; edge < sizeOf(m_edges); ++edge) {
        double least = forbidden;
        for (int row = 0; row < groupCount; ++row) {
            for (int column = 0; column < groupCount; ++column) {
                double cost = m_problem.edges[edge].rows[row][column];
                cost += m_endMessages[2L * edge][row];
                cost += m_endMessages[2L * edge + 1][column];
                for (int rank = m_problem.firstSides[edge]; rank < m_problem.firstSides[edge + 1]; ++rank) {
                    const int side = m_problem.edgeSides[rank];
                    cost -= m_problem.sides[side].isReversed ? m_sideMessages[side].rows[column][row]
                                                             : m_sideMessages[side].rows[row][column];
                }
                least = std::min(least, cost);
                size += std::abs(cost);
                m_edges[edge].rows[row][column] = static_cast<float>(cost);
            }
        }
        total += least;
    }
    for (int side = 0; side < sizeOf(m_sideMessages); side += m_problem.sides[side].length)
        total += cycleMinimum(side);
    const double usualSize = 1.0 * m_problem.cap * groupCount * groupCount * sizeOf(m_edges);
    // Sums of a few floats lose next to nothing in a double, unless the messages have run away.
    return size < 100 * usualSize ? total.value() - 0x1p-52 * size : -forbidden;
}

void SquareDual::reinforce(float share)
{
    for (GroupRow& costs : m_nodes) {
        const float least = std::ranges::min(costs);
        for (float& cost : costs)
            cost += share * std::min(cost - least, std::max(0.0F, m_problem.cap / 100 - (cost - least)));
    }
}

Labeling SquareDual::rounded(const Dual& dual) const
{
    std::vector<int> undecided;
    std::vector<int> groups(m_nodes.size(), -1);
    Labeling labeling;
    for (int node = 0; node < m_problem.nodeCount(); ++node) {
        GroupRow costs = m_nodes[node];
        for (int rank = m_problem.firstEnds[node]; rank < m_problem.firstEnds[node + 1]; ++rank) {
            const int edge = m_problem.ends[rank] / 2;
            const bool isFirst = m_problem.ends[rank] % 2 == 0;
            const int other = groups[isFirst ? m_problem.pairs[edge].second : m_problem.pairs[edge].first];
            for (int group = 0; other >= 0 && group < groupCount; ++group)
                costs[group] += isFirst ? m_edges[edge].rows[group][other] : m_edges[edge].rows[other][group];
        }
        groups[node] = static_cast<int>(std::ranges::min_element(costs) - costs.begin());
        labeling.push_back(m_problem.labels[node][groups[node]]);
        if (groups[node] == groupCount - 1)
            undecided.push_back(node);
    }
    roundLabels(dual, undecided, labeling);
    polishLabels(dual, undecided, labeling, 2);
    return labeling;
}

} // namespace tightrope
