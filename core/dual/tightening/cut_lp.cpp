// The LP of a cut problem needs only a column for each node, which is its label, and one for each edge, which is 1 when
// the edge is cut. Think of one more node, whose label is always 0: a node's column is then an edge to it, and the
// paper's LP is the cycle inequalities of the triangles through it. Those too are added only when violated. Their
// prices become ordinary messages.
#include "core/dual/tightening/cutting_planes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tightrope
{
namespace
{

/// The signs of the two nodes and of the edge, in a triangle's four inequalities.
constexpr std::array<std::array<double, 3>, 4> triangleSigns{{{-1, 1, 1}, {1, -1, 1}, {1, 1, -1}, {-1, -1, -1}}};

constexpr double triangleBound(int kind)
{
    return kind == 3 ? -2 : 0;
}

/// A column's number is its table's.
class CutLp : public CuttingPlanes
{
public:
    CutLp(ClusterDual& dual, Worker& worker, const Limits& limits)
        : CuttingPlanes(dual)
    {
        const std::vector<double> costs = CutLp::columnCosts();
        const auto size = [](double sum, double cost) { return sum + std::abs(cost); };
        const auto edges = costs.begin() + dual.nodeCount();
        m_isSymmetric =
            std::accumulate(costs.begin(), edges, 0.0, size) < 1e-12 * std::accumulate(edges, costs.end(), 0.0, size);
        chooseUnit(costs);
        m_simplex.emplace(worker, scaled(costs), limits);
    }

    bool isSymmetric() const override { return m_isSymmetric; }

    bool completeTheLp() override
    {
        SparseRows rows;
        for (int table = m_dual.nodeCount(); table < sizeOf(m_dual.tables) && !m_isSymmetric; ++table) {
            const std::array columns{m_dual.tables[table].scope[0], m_dual.tables[table].scope[1], table};
            for (int kind = 0; kind < 4; ++kind) {
                double sum = 0;
                for (int side = 0; side < 3; ++side)
                    sum += triangleSigns[kind][side] * m_columns[columns[side]];
                if (sum > triangleBound(kind) - 1e-7)
                    continue;
                for (int side = 0; side < 3; ++side)
                    rows.add(columns[side], triangleSigns[kind][side]);
                rows.endRow(triangleBound(kind));
                m_rows.push_back({4 * table + kind});
            }
        }
        if (!rows.lower.empty())
            m_simplex->addRows(rows);
        return !rows.lower.empty();
    }

private:
    /// A table is a constant, plus this times the label of each of its nodes, plus a price for being cut.
    double slope(const ClusterDual::Table& pair, int side) const
    {
        const double* costs = m_dual.costs.data() + pair.first;
        return (costs[3] - costs[0] + (side == 0 ? costs[2] - costs[1] : costs[1] - costs[2])) / 2;
    }

    std::vector<double> columnCosts() override
    {
        std::vector<double> columns;
        for (const ClusterDual::Table& table : m_dual.tables) {
            const double* costs = m_dual.costs.data() + table.first;
            columns.push_back(table.size == 2 ? costs[1] - costs[0] : (costs[1] + costs[2] - costs[0] - costs[3]) / 2);
            for (int side = 0; side < 2 && table.size == 4; ++side)
                columns[table.scope[side]] += slope(table, side);
        }
        return columns;
    }

    void addCutWeight(const ClusterDual::Ring& ring, int edge, double sign, std::map<int, double>& row) const override
    {
        row[ring.tables[edge]] += sign;
    }

    void takeSolution(const Simplex::Solution& solution) override
    {
        m_columns = solution.point;
        if (m_isSymmetric)
            std::fill_n(m_columns.begin(), m_dual.nodeCount(), 0.5);
        const auto messageTo = [this](int table, int side) -> double& {
            return m_dual.messages[m_dual.links[m_dual.tables[table].children[side]].firstMessage + 1];
        };
        m_point.clear();
        for (int index = 0; index < sizeOf(m_dual.tables); ++index) {
            const ClusterDual::Table& table = m_dual.tables[index];
            const double own = m_columns[index];
            if (table.size == 2) {
                m_point.insert(m_point.end(), {1 - own, own});
                continue;
            }
            const double first = m_columns[table.scope[0]];
            const double second = m_columns[table.scope[1]];
            m_point.insert(m_point.end(),
                           {1 - (first + second + own) / 2, (own + second - first) / 2, (own + first - second) / 2,
                            (first + second - own) / 2});
            for (const int side : {0, 1})
                messageTo(index, side) = slope(table, side);
        }
        for (int index = 0; index < sizeOf(m_rows); ++index)
            for (int side = 0; side < 2 && m_rows[index].own >= 0; ++side)
                messageTo(m_rows[index].own / 4, side) -=
                    solution.prices[index] * triangleSigns[m_rows[index].own % 4][side];
    }

    bool m_isSymmetric;
    std::vector<double> m_columns;
};

} // namespace

std::unique_ptr<Engine> makeCutLp(ClusterDual& dual, Worker& worker, const Limits& limits)
{
    return std::make_unique<CutLp>(dual, worker, limits);
}

} // namespace tightrope
