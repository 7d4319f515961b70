#include "core/exact/lp_blocks.h"

#include "core/support/disjoint_sets.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

struct LpBlock {
    std::vector<int> rows;
    std::vector<int> columns;
};

/// Every column has a row.
std::vector<LpBlock> independentBlocks(const LinearProgram& program)
{
    DisjointSets sets(program.rowCount());
    const auto firstRow = [&](int column) { return program.rows[program.columnStarts[column]]; };
    for (int column = 0; column < program.columnCount(); ++column)
        for (int slot = program.columnStarts[column]; slot < program.columnStarts[column + 1]; ++slot)
            sets.join(program.rows[slot], firstRow(column));
    std::vector<int> sizes(program.rowCount());
    for (int column = 0; column < program.columnCount(); ++column)
        ++sizes[sets.find(firstRow(column))];

    std::vector<LpBlock> blocks;
    std::vector<int> blockOf(program.rowCount(), -1);
    for (int row = 0, filled = tuning::outside::columnsPerBlock; row < program.rowCount(); ++row) {
        const int root = sets.find(row);
        if (blockOf[root] < 0 && filled >= tuning::outside::columnsPerBlock) {
            blocks.emplace_back();
            filled = 0;
        }
        if (blockOf[root] < 0) {
            blockOf[root] = sizeOf(blocks) - 1;
            filled += sizes[root];
        }
        blocks[blockOf[root]].rows.push_back(row);
    }
    for (int column = 0; column < program.columnCount(); ++column)
        blocks[blockOf[sets.find(firstRow(column))]].columns.push_back(column);
    return blocks;
}

LinearProgram programOf(const LpBlock& block, const LinearProgram& whole)
{
    LinearProgram part{{}, {}, {}, {0}, {}, {}};
    for (const int row : block.rows)
        part.sums.push_back(whole.sums[row]);
    for (const int column : block.columns) {
        part.costs.push_back(whole.costs[column]);
        part.upperBounds.push_back(whole.upperBounds[column]);
        for (int slot = whole.columnStarts[column]; slot < whole.columnStarts[column + 1]; ++slot) {
            part.rows.push_back(
                static_cast<int>(std::ranges::lower_bound(block.rows, whole.rows[slot]) - block.rows.begin()));
            part.coefficients.push_back(whole.coefficients[slot]);
        }
        part.columnStarts.push_back(sizeOf(part.rows));
    }
    return part;
}

Simplex::Solution solveWhole(const LinearProgram& program, double& budget, Worker& worker, const Limits& limits)
{
    // Tables have far more entries than labels, and pricing looks at them all.
    const double perPivot = pivotWork(program.rowCount() + program.columnCount() / 2);
    Simplex::Solution solution =
        Simplex(worker, program, limits).solve(static_cast<int>(std::clamp(budget / perPivot, 0.0, 2e9)));
    budget -= solution.iterations * perPivot + solveWork(program.rowCount() + program.columnCount());
    return solution;
}

} // namespace

Simplex::Solution solveInBlocks(const LinearProgram& program, double& budget, Worker& worker, const Limits& limits)
{
    const auto blocks =
        program.columnCount() > tuning::outside::columnsPerBlock ? independentBlocks(program) : std::vector<LpBlock>();
    if (blocks.size() < 2)
        return solveWhole(program, budget, worker, limits);
    Simplex::Solution whole{
        LpStatus::Optimal, 0, std::vector<double>(program.columnCount()), std::vector<double>(program.rowCount()), {}};
    for (const LpBlock& block : blocks) {
        Simplex::Solution part = solveWhole(programOf(block, program), budget, worker, limits);
        if (part.status != LpStatus::Optimal)
            return part;
        for (int index = 0; index < sizeOf(block.columns); ++index)
            whole.point[block.columns[index]] = part.point[index];
        for (int index = 0; index < sizeOf(block.rows); ++index)
            whole.prices[block.rows[index]] = part.prices[index];
    }
    return whole;
}

} // namespace tightrope
