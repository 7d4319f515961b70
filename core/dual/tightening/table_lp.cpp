// The LP with a column for each entry of each table. Each link has a row for each entry of its child, which says that
// the parent's weights add up to it; the prices of those rows are the link's messages.
#include "core/dual/tightening/cutting_planes.h"

#include <algorithm>

namespace tightrope
{
namespace
{

class TableLp : public CuttingPlanes
{
public:
    /// The rows of the links are numbered as the messages are, and those of the nodes follow.
    TableLp(ClusterDual& dual, Worker& worker, const Limits& limits)
        : CuttingPlanes(dual)
    {
        chooseUnit(dual.costs);
        // The rows imply upper bounds of 1. Left in, they would take prices that belong in the messages.
        LinearProgram program{scaled(dual.costs),
                              std::vector<double>(dual.costs.size(), 2),
                              std::vector<double>(dual.messages.size()),
                              {0},
                              {},
                              {}};
        program.sums.resize(program.sums.size() + dual.nodeCount(), 1);
        const auto add = [&program](int row, double coefficient) {
            program.rows.push_back(row);
            program.coefficients.push_back(coefficient);
        };
        for (int index = 0; index < sizeOf(dual.tables); ++index) {
            const ClusterDual::Table& table = dual.tables[index];
            for (int entry = 0; entry < table.size; ++entry) {
                for (const int link : table.children)
                    add(dual.links[link].firstMessage + dual.projection(dual.links[link])[entry], 1);
                for (const int link : table.parents)
                    add(dual.links[link].firstMessage + entry, -1);
                if (index < dual.nodeCount())
                    add(sizeOf(dual.messages) + index, 1);
                program.columnStarts.push_back(sizeOf(program.rows));
            }
        }
        m_equations = program.rowCount();
        m_simplex.emplace(worker, program, limits);
    }

private:
    std::vector<double> columnCosts() override { return m_dual.costs; }

    void addCutWeight(const ClusterDual::Ring& ring, int edge, double sign, std::map<int, double>& row) const override
    {
        m_dual.forEntries(ring, edge, [&](int entry, bool isCut) {
            if (isCut)
                row[entry] += sign;
        });
    }

    void takeSolution(const Simplex::Solution& solution) override
    {
        m_point = solution.point;
        std::copy_n(solution.prices.begin(), m_dual.messages.size(), m_dual.messages.begin());
    }
};

} // namespace

std::unique_ptr<Engine> makeTableLp(ClusterDual& dual, Worker& worker, const Limits& limits)
{
    return std::make_unique<TableLp>(dual, worker, limits);
}

} // namespace tightrope
