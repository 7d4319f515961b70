#pragma once

#include "core/model/linear_program.h"
#include "core/worker/worker.h"

#include <limits>

namespace tightrope
{

/// Rows with their limits, end to end.
struct SparseRows {
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<int> starts{0};
    std::vector<int> columns;
    std::vector<double> coefficients;

    void add(int column, double coefficient)
    {
        columns.push_back(column);
        coefficients.push_back(coefficient);
    }
    void endRow(double atLeast, double atMost = std::numeric_limits<double>::infinity())
    {
        lower.push_back(atLeast);
        upper.push_back(atMost);
        starts.push_back(static_cast<int>(columns.size()));
    }
};

struct ColumnRanges {
    std::vector<int> columns;
    std::vector<double> lower;
    std::vector<double> upper;
};

/// In the units of core/dual/storage/work.h: of one pivot, and of the rest of a solve.
constexpr double pivotWork(int rows)
{
    return 5000 + 4.0 * rows;
}

constexpr double solveWork(int rowsAndColumns)
{
    return 1e5 + 400.0 * rowsAndColumns;
}

/// A linear program that a worker keeps, with its basis, so that it is solved quickly again after a small change.
/// Trust none of its values: price the point, or compute a bound from the prices. All functions throw as the worker's
/// do.
class Simplex
{
public:
    Simplex(Worker& worker, const LinearProgram& program, const Limits& limits);
    /// Columns from 0 to 1, and no rows yet.
    Simplex(Worker& worker, const std::vector<double>& costs, const Limits& limits);

    const Limits& limits() const { return m_limits; }

    void addRows(const SparseRows& rows);
    /// The later rows move up.
    void removeRows(const std::vector<int>& positions);
    void setCosts(const std::vector<double>& costs);
    void setRanges(const ColumnRanges& ranges);

    struct Solution {
        LpStatus status = LpStatus::Failed;
        int iterations = 0;
        std::vector<double> point;
        std::vector<double> prices;
        /// For each row, whether it is in the basis, and so can be removed without harm.
        std::vector<char> isSlack;
        /// For an infeasible program, multipliers of the rows that may show it, or their negatives.
        std::vector<double> ray = {};
    };
    /// By the dual simplex method, whose prices give a bound also when it runs out of iterations. Once that bound
    /// passes `enough`, the program may be called infeasible.
    Solution solve(int maxIterations = std::numeric_limits<int>::max(),
                   double enough = std::numeric_limits<double>::infinity());

    struct Probes {
        int iterations = 0;
        /// For each column, what the value rises by if it is rounded down, and up.
        std::vector<double> gains;
    };
    /// These two are about the last solve, and leave its basis as it is.
    Probes probe(const std::vector<int>& columns, int maxIterations, double enough);
    /// Rows of the basis's inverse, so their columns are the program's rows.
    SparseRows tableauRows(const std::vector<int>& columns);

private:
    Worker& m_worker;
    const Limits& m_limits;
};

} // namespace tightrope
