#pragma once

#include "core/search/constraints/integer_program.h"
#include "core/worker/simplex.h"
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace tightrope
{

/// The LP of an integer program, which a worker solves. Clp only proposes: each bound is computed here from its
/// prices, and holds whatever they are (Neumaier and Shcherbina 2004). Functions throw as the worker's do.
class PricedLp
{
public:
    /// The columns that `box` fixes are left out for good, and so are the rows that it keeps anyway.
    PricedLp(const IntegerProgram& program, std::span<const Row> rows, const Box& box, std::shared_ptr<Worker> worker,
             const Limits& limits);

    const std::vector<Row>& rows() const { return m_rows; }
    /// Those that were not fixed at the start.
    const std::vector<int>& columns() const { return m_columns; }
    double work() const { return m_work; }

    void addRows(std::vector<Row> rows);
    /// `isDropped` gets each row, and in how many solves in a row it has been slack.
    void dropRows(const std::function<bool(const Row&, int)>& isDropped);
    /// Removes the cliques and cuts that have been slack in this many solves in a row.
    void dropSlackRows(int solves);

    /// Within a part of the first box. It may stop once the bound has reached the cutoff.
    void solve(const Box& box, double cutoff, int maxIterations);

    // Of the last solve.
    /// Whether the point is the LP's optimum, as far as Clp can tell.
    bool isSolved() const { return m_status == LpStatus::Optimal; }
    bool isOutOfIterations() const { return m_status == LpStatus::OutOfIterations; }
    /// Infinite if the box is proved to hold no point.
    double bound() const { return m_bound; }
    const std::vector<double>& point() const { return m_point; }
    /// For each row; positive where its lower limit presses.
    const std::vector<double>& prices() const { return m_prices; }
    /// What moving a column by one from the end of its range that it prefers adds to the bound; negative for the upper
    /// end.
    double reducedCost(int column) const { return static_cast<double>(m_reducedCosts[column]); }

    /// For each of these columns, Clp's guess at what rounding it down and up adds to the bound.
    std::vector<std::pair<double, double>> probe(std::span<const int> columns, double cutoff, int maxIterations);
    /// For each of these columns, multipliers of the rows whose sum has no other column of the basis.
    SparseRows tableauRows(std::span<const int> columns);

private:
    /// Returns false if nothing is left of it that could be violated.
    bool reduce(Row& row) const;
    long double boundBy(std::vector<double>& prices, const Box& box, bool withCosts);
    bool provesEmpty(std::vector<double> ray, const Box& box);
    std::vector<int> placesOf(std::span<const int> columns) const;
    double limitFor(double cutoff) const;
    void charge(int solves, int pivots);

    const IntegerProgram& m_program;
    const Box m_first;
    std::shared_ptr<Worker> m_worker;
    std::vector<int> m_columns;
    /// Each column's place among those; -1 if it has none.
    std::vector<int> m_places;
    long double m_constant;
    std::optional<Simplex> m_simplex;
    /// As the worker has it.
    Box m_box;
    std::vector<Row> m_rows;
    std::vector<int> m_slackSolves;
    double m_work = 0;

    LpStatus m_status = LpStatus::Failed;
    double m_bound = -forbidden;
    std::vector<double> m_point;
    std::vector<double> m_prices;
    std::vector<long double> m_reducedCosts;
};

} // namespace tightrope
