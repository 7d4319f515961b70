#include "core/search/constraints/priced_lp.h"

#include "core/support/ranges.h"
#include <algorithm>
#include <cmath>

namespace tightrope
{

PricedLp::PricedLp(const IntegerProgram& program, std::span<const Row> rows, const Box& box,
                   std::shared_ptr<Worker> worker, const Limits& limits)
    : m_program(program)
    , m_first(box)
    , m_worker(std::move(worker))
    , m_constant(program.constant)
    , m_box{std::vector<double>(box.lower.size()), std::vector<double>(box.lower.size(), 1)}
    , m_point(box.lower)
    , m_reducedCosts(box.lower.size())
{
    std::vector<double> costs;
    for (int column = 0; column < sizeOf(program.costs); ++column) {
        m_places.push_back(box.isFixed(column) ? -1 : sizeOf(m_columns));
        if (box.isFixed(column)) {
            m_constant += program.costs[column] * box.lower[column];
        } else {
            m_columns.push_back(column);
            costs.push_back(static_cast<double>(program.costs[column]));
        }
    }
    m_simplex.emplace(*m_worker, costs, limits);
    addRows({rows.begin(), rows.end()});
}

bool PricedLp::reduce(Row& row) const
{
    long double shift = 0;
    long double least = 0;
    long double most = 0;
    double size = 0;
    std::size_t kept = 0;
    for (std::size_t entry = 0; entry < row.columns.size(); ++entry) {
        const int column = row.columns[entry];
        const long double coefficient = row.coefficients[entry];
        if (m_places[column] < 0) {
            shift += coefficient * m_first.lower[column];
            size += std::abs(row.coefficients[entry] * m_first.lower[column]);
            continue;
        }
        least += coefficient * (coefficient > 0 ? m_first.lower : m_first.upper)[column];
        most += coefficient * (coefficient > 0 ? m_first.upper : m_first.lower)[column];
        row.columns[kept] = column;
        row.coefficients[kept++] = row.coefficients[entry];
    }
    row.columns.resize(kept);
    row.coefficients.resize(kept);
    // Rounding must only widen it.
    const auto margin = [&](double limit) { return row.isWhole || size == 0 ? 0 : 0x1p-50 * (size + std::abs(limit)); };
    row.lower = static_cast<double>(row.lower - shift - margin(row.lower));
    row.upper = static_cast<double>(row.upper - shift + margin(row.upper));
    return least < row.lower || most > row.upper;
}

void PricedLp::addRows(std::vector<Row> rows)
{
    SparseRows sent;
    for (Row& row : rows) {
        if (!reduce(row))
            continue;
        for (std::size_t entry = 0; entry < row.columns.size(); ++entry)
            sent.add(m_places[row.columns[entry]], row.coefficients[entry]);
        sent.endRow(row.lower, row.upper);
        m_rows.push_back(std::move(row));
    }
    m_slackSolves.resize(m_rows.size());
    m_prices.resize(m_rows.size());
    m_simplex->addRows(sent);
    m_work += 100.0 * sizeOf(sent.columns);
}

void PricedLp::dropSlackRows(int solves)
{
    dropRows([solves](const Row& row, int slackSolves) {
        return slackSolves >= solves && (row.owner == Row::Owner::Clique || row.owner == Row::Owner::Cut);
    });
}

void PricedLp::dropRows(const std::function<bool(const Row&, int)>& isDropped)
{
    std::vector<int> dropped;
    int kept = 0;
    for (int index = 0; index < sizeOf(m_rows); ++index) {
        if (isDropped(m_rows[index], m_slackSolves[index])) {
            dropped.push_back(index);
            continue;
        }
        std::swap(m_rows[kept], m_rows[index]);
        m_prices[kept] = m_prices[index];
        m_slackSolves[kept++] = m_slackSolves[index];
    }
    m_rows.resize(kept);
    m_prices.resize(kept);
    m_slackSolves.resize(kept);
    if (!dropped.empty())
        m_simplex->removeRows(dropped);
}

// Any point of the box that keeps the rows costs at least this. A price of the wrong sign is set to zero.
long double PricedLp::boundBy(std::vector<double>& prices, const Box& box, bool withCosts)
{
    for (const int column : m_columns)
        m_reducedCosts[column] = withCosts ? m_program.costs[column] : 0;
    long double bound = withCosts ? m_constant : 0;
    long double size = std::abs(bound);
    for (int index = 0; index < sizeOf(m_rows); ++index) {
        const Row& row = m_rows[index];
        const double limit = prices[index] > 0 ? row.lower : row.upper;
        if (prices[index] == 0 || std::isinf(limit) || !std::isfinite(prices[index])) {
            prices[index] = 0;
            continue;
        }
        const long double price = prices[index];
        bound += price * limit;
        size += std::abs(price * limit);
        for (std::size_t entry = 0; entry < row.columns.size(); ++entry) {
            m_reducedCosts[row.columns[entry]] -= price * row.coefficients[entry];
            size += std::abs(price * row.coefficients[entry]) * box.upper[row.columns[entry]];
        }
    }
    for (const int column : m_columns) {
        const long double own = m_reducedCosts[column] * (m_reducedCosts[column] > 0 ? box.lower : box.upper)[column];
        bound += own;
        size += std::abs(own);
    }
    // Each step rounds by 2^-64 of that size at most, and the errors mostly cancel.
    return bound - 0x1p-58L * size;
}

bool PricedLp::provesEmpty(std::vector<double> ray, const Box& box)
{
    const auto isBroken = [](const Row& row) { return row.columns.empty(); };
    if (std::ranges::any_of(m_rows, isBroken))
        return true;
    if (ray.size() != m_rows.size() || ray.empty())
        return false;
    const double length = std::abs(std::ranges::max(ray, {}, [](double value) { return std::abs(value); }));
    for (const double sign : {1, -1}) {
        std::vector<double> prices(ray.size());
        std::ranges::transform(ray, prices.begin(), [&](double value) { return sign * value / length; });
        if (boundBy(prices, box, false) > 1e-10)
            return true;
    }
    return false;
}

double PricedLp::limitFor(double cutoff) const
{
    // A little further, so that the bound that is computed here gets there too.
    return static_cast<double>(cutoff - m_constant) + 1e-6 * (1 + std::abs(static_cast<double>(cutoff - m_constant)));
}

void PricedLp::charge(int solves, int pivots)
{
    m_work += solves * solveWork(sizeOf(m_rows) + sizeOf(m_columns)) + pivots * pivotWork(sizeOf(m_rows)) * 3;
}

void PricedLp::solve(const Box& box, double cutoff, int maxIterations)
{
    ColumnRanges changed;
    for (const int column : m_columns) {
        if (box.lower[column] == m_box.lower[column] && box.upper[column] == m_box.upper[column])
            continue;
        changed.columns.push_back(m_places[column]);
        changed.lower.push_back(m_box.lower[column] = box.lower[column]);
        changed.upper.push_back(m_box.upper[column] = box.upper[column]);
    }
    m_simplex->setRanges(changed);
    Simplex::Solution solution = m_simplex->solve(maxIterations, limitFor(cutoff));
    charge(1, solution.iterations);
    m_status = solution.status;
    m_prices = std::move(solution.prices);
    m_prices.resize(m_rows.size());
    for (int place = 0; place < sizeOf(solution.point); ++place)
        m_point[m_columns[place]] =
            std::clamp(solution.point[place], box.lower[m_columns[place]], box.upper[m_columns[place]]);
    for (int index = 0; isSolved() && index < sizeOf(solution.isSlack); ++index)
        m_slackSolves[index] = solution.isSlack[index] != 0 ? m_slackSolves[index] + 1 : 0;
    const bool isEmpty = !isSolved() && provesEmpty(std::move(solution.ray), box);
    m_bound = isEmpty ? forbidden : std::nextafter(static_cast<double>(boundBy(m_prices, box, true)), -forbidden);
    if (std::isnan(m_bound))
        m_bound = -forbidden;
}

std::vector<int> PricedLp::placesOf(std::span<const int> columns) const
{
    std::vector<int> places(columns.size());
    std::ranges::transform(columns, places.begin(), [this](int column) { return m_places[column]; });
    return places;
}

std::vector<std::pair<double, double>> PricedLp::probe(std::span<const int> columns, double cutoff, int maxIterations)
{
    const Simplex::Probes probes = m_simplex->probe(placesOf(columns), maxIterations, limitFor(cutoff));
    charge(1 + sizeOf(columns) / 2, probes.iterations);
    std::vector<std::pair<double, double>> gains;
    gains.reserve(columns.size());
    for (std::size_t index = 0; index < columns.size(); ++index)
        gains.emplace_back(probes.gains.at(2 * index), probes.gains.at(2 * index + 1));
    return gains;
}

SparseRows PricedLp::tableauRows(std::span<const int> columns)
{
    charge(1, sizeOf(columns));
    return m_simplex->tableauRows(placesOf(columns));
}

} // namespace tightrope
