#include "core/dual/storage/pair_tables.h"

#include "core/dual/storage/table_store.h"
#include "core/dual/storage/work.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace tightrope
{
namespace
{

/// Below this, a dense message is as cheap as any.
constexpr int smallTable = 64;

/// Whether the costs depend on the labels' distance alone, and are largest at the far end.
bool isBandShaped(int labels, std::span<const double> values)
{
    const auto first = values.first(labels);
    for (int row = 1; row < labels; ++row)
        for (int column = 0; column < labels; ++column)
            if (values[static_cast<std::size_t>(row) * labels + column] != first[std::abs(row - column)])
                return false;
    return *std::max_element(first.begin(), first.end()) == first.back();
}

bool equalsItsTranspose(std::size_t labels, std::span<const double> values)
{
    for (std::size_t row = 1; row < labels; ++row)
        for (std::size_t column = 0; column < row; ++column)
            if (values[row * labels + column] != values[column * labels + row])
                return false;
    return true;
}

} // namespace

PairTables::PairTables()
    : m_store(std::make_shared<TableStore>())
{
}

int PairTables::add(const CostFunction& function)
{
    const int rows = function.shape()[0];
    const int columns = function.shape()[1];
    const auto* potts = function.as<PottsCosts>();
    const auto* truncated = function.as<TruncatedCosts>();
    if (rows == columns && ((potts && potts->same <= potts->differ) || (truncated && truncated->weight >= 0))) {
        std::vector<double> byDistance(rows);
        for (Label label = 0; label < rows; ++label)
            byDistance[label] = function(std::array{0, label});
        return addBand(rows, byDistance);
    }
    if (!function.dense().empty())
        return add(rows, columns, function.dense());
    const auto* sparse = function.as<SparseCosts>();
    if (sparse && 6.0 * sizeOf(sparse->values) < entryCount(function.shape()))
        return addSparse(rows, columns, *sparse);
    if (potts && entryCount(function.shape()) >= smallTable)
        return addSparse(rows, columns, function.listed());
    return add(rows, columns, function.expanded());
}

int PairTables::add(int rows, int columns, std::span<const double> values)
{
    if (rows == columns && rows > 1 && isBandShaped(rows, values))
        return addBand(rows, values.first(rows));
    if (sizeOf(values) >= smallTable) {
        const double fallback = majorityValue(values);
        if (6 * (values.size() - std::count(values.begin(), values.end(), fallback)) < values.size())
            return addSparse(rows, columns, listEntries({rows, columns}, values, fallback));
    }
    return addDense(rows, columns, values);
}

int PairTables::addShared(const PairTables& source, int table)
{
    m_store->borrow(source.m_store);
    m_tables.insert(m_tables.end(), {source.m_tables[table], source.m_tables[table ^ 1]});
    return sizeOf(m_tables) - 2;
}

int PairTables::addWeighted(const PairTables& source, int table, double weight)
{
    const Table& shared = source.m_tables[table];
    // These two are no larger than a message, so they get entries of their own and keep their quick kernels.
    if (shared.kind == Kind::Band || (shared.rows == 2 && shared.columns == 2)) {
        std::vector<double> values;
        source.select(table, indicesBelow(shared.kind == Kind::Band ? 1 : 2), indicesBelow(shared.columns), values);
        for (double& value : values)
            value *= weight;
        return shared.kind == Kind::Band ? addBand(shared.rows, values) : add(2, 2, values);
    }
    const int added = addShared(source, table);
    for (Table& side : std::span(m_tables).last(2)) {
        side.isWeighted = true;
        side.weight = weight;
        side.fallback *= weight;
        side.minimum *= weight;
        side.strength *= weight;
    }
    return added;
}

int PairTables::addDense(int rows, int columns, std::span<const double> values)
{
    const int across = paddedLength(columns);
    const int down = paddedLength(rows);
    double* straight = m_store->takeValues(static_cast<std::size_t>(rows) * across);
    double* transposed = rows == columns && equalsItsTranspose(rows, values)
        ? straight
        : m_store->takeValues(static_cast<std::size_t>(columns) * down);
    double minimum = forbidden;
    const double* value = values.data();
    double total = 0;
    for (std::size_t row = 0; row < static_cast<std::size_t>(rows); ++row) {
        for (std::size_t column = 0; column < static_cast<std::size_t>(columns); ++column, ++value) {
            straight[row * across + column] = transposed[column * down + row] = *value;
            minimum = std::min(minimum, *value);
            total += *value;
        }
    }
    // Of two labels by two, the part that is no sum of unary costs is as easily had.
    const double strength = total == forbidden ? forbidden
        : rows == 2 && columns == 2            ? std::abs(values[0] + values[3] - values[1] - values[2]) / 2
                                               : total / sizeOf(values) - minimum;
    m_tables.push_back({Kind::Dense, false, rows, columns, rows * across, 0, minimum, straight, nullptr, strength});
    m_tables.push_back({Kind::Dense, false, columns, rows, columns * down, 0, minimum, transposed, nullptr, strength});
    return sizeOf(m_tables) - 2;
}

int PairTables::addSparse(int rows, int columns, const SparseCosts& costs)
{
    const int count = sizeOf(costs.values);
    const double minimum = std::accumulate(costs.values.begin(), costs.values.end(), costs.fallback,
                                           [](double a, double b) { return std::min(a, b); });
    const double listedShare = count / (1.0 * rows * columns);
    const double mean = std::accumulate(costs.values.begin(), costs.values.end(), 0.0) / rows / columns
        + (1 - listedShare) * costs.fallback;
    for (const int side : {0, 1}) {
        const int ownRows = side ? columns : rows;
        double* values = m_store->takeValues(count);
        int* starts = m_store->takeIndices(ownRows + 1 + count);
        const Table table{Kind::Sparse, false,
                          ownRows,      side ? rows : columns,
                          count,        costs.fallback,
                          minimum,      values,
                          starts,       mean < forbidden ? mean - minimum : forbidden};
        for (int entry = 0; entry < count; ++entry)
            ++starts[costs.tuples[2 * entry + side]];
        std::partial_sum(starts, starts + table.rows + 1, starts);
        for (int entry = count; entry-- > 0;) {
            const int slot = --starts[costs.tuples[2 * entry + side]];
            starts[table.rows + 1 + slot] = costs.tuples[2 * entry + 1 - side];
            values[slot] = costs.values[entry];
        }
        m_tables.push_back(table);
    }
    return sizeOf(m_tables) - 2;
}

int PairTables::addBand(int labels, std::span<const double> byDistance)
{
    const double cap = byDistance.back();
    while (byDistance.size() > 1 && byDistance.back() == cap)
        byDistance = byDistance.first(byDistance.size() - 1);
    const double minimum = *std::min_element(byDistance.begin(), byDistance.end());
    double* values = m_store->takeValues(byDistance.size());
    std::ranges::copy(byDistance, values);
    m_tables.insert(m_tables.end(), 2,
                    {Kind::Band, false, labels, labels, sizeOf(byDistance), cap, minimum, values, nullptr,
                     cap < forbidden ? cap - minimum : forbidden});
    return sizeOf(m_tables) - 2;
}

int PairTables::reachOf(const Table& band, const double* in)
{
    double steepest = 0;
    for (Label label = 1; label < band.rows; ++label)
        steepest = std::max(steepest, std::abs(in[label] - in[label - 1]));
    int reach = band.count - 1;
    while (reach > 0 && band.values[reach] - band.values[0] >= steepest * reach)
        --reach;
    return reach;
}

PairTables::SparseRows PairTables::sparseRows(const Table& table)
{
    return {table.indices, table.indices + table.rows + 1, table.values};
}

double PairTables::sparseAt(const Table& entry, Label row, Label column)
{
    const SparseRows sparse = sparseRows(entry);
    const int* end = sparse.columns + sparse.starts[row + 1];
    const int* found = std::lower_bound(sparse.columns + sparse.starts[row], end, column);
    return found != end && *found == column ? entry.weight * sparse.values[found - sparse.columns] : entry.fallback;
}

void PairTables::addRow(int table, Label row, double* out) const
{
    const Table& entry = m_tables[table];
    const double* values = entry.values;
    withWeighing(entry, [&](auto weigh) {
        if (entry.kind == Kind::Dense) {
            values += static_cast<std::size_t>(row) * paddedLength(entry.columns);
            for (Label column = 0; column < entry.columns; ++column)
                out[column] += weigh(values[column]);
        } else if (entry.kind == Kind::Band) {
            const Label begin = std::max(0, row - entry.count + 1);
            const Label end = std::min(entry.columns, row + entry.count);
            const double cap = entry.fallback;
            std::for_each(out, out + begin, [cap](double& cost) { cost += cap; });
            for (Label column = begin; column < end; ++column)
                out[column] += values[std::abs(row - column)];
            std::for_each(out + end, out + entry.columns, [cap](double& cost) { cost += cap; });
        } else {
            const SparseRows sparse = sparseRows(entry);
            int slot = sparse.starts[row];
            for (Label column = 0; column < entry.columns; ++column)
                out[column] += slot < sparse.starts[row + 1] && sparse.columns[slot] == column ? weigh(values[slot++])
                                                                                               : entry.fallback;
        }
    });
}

void PairTables::select(int table, std::span<const Label> rows, std::span<const Label> columns,
                        std::vector<double>& out) const
{
    const Table& entry = m_tables[table];
    out.resize(rows.size() * columns.size());
    double* next = out.data();
    withWeighing(entry, [&](auto weigh) {
        for (const Label row : rows) {
            if (entry.kind == Kind::Dense) {
                const double* values = entry.values + static_cast<std::size_t>(row) * paddedLength(entry.columns);
                for (const Label column : columns)
                    *next++ = weigh(values[column]);
            } else if (entry.kind == Kind::Band) {
                for (const Label column : columns)
                    *next++ = at(table, row, column);
            } else {
                const SparseRows sparse = sparseRows(entry);
                const int end = sparse.starts[row + 1];
                int slot = sparse.starts[row];
                for (const Label column : columns) {
                    while (slot < end && sparse.columns[slot] < column)
                        ++slot;
                    *next++ =
                        slot < end && sparse.columns[slot] == column ? weigh(sparse.values[slot]) : entry.fallback;
                }
            }
        }
    });
}

bool PairTables::forbiddenEntries(int table, std::vector<std::pair<Label, Label>>& entries) const
{
    const Table& entry = m_tables[table];
    entries.clear();
    if (entry.kind == Kind::Band || entry.fallback == forbidden)
        return false;
    bool restIsZero = entry.fallback == 0;
    const auto note = [&](Label row, Label column, double cost) {
        if (cost == forbidden)
            entries.emplace_back(row, column);
        else
            restIsZero = restIsZero && cost == 0;
    };
    for (Label row = 0; row < entry.rows; ++row) {
        if (entry.kind == Kind::Dense) {
            for (Label column = 0; column < entry.columns; ++column)
                note(row, column, at(table, row, column));
        } else {
            const SparseRows sparse = sparseRows(entry);
            for (int slot = sparse.starts[row]; slot < sparse.starts[row + 1]; ++slot)
                note(row, sparse.columns[slot], entry.weight * sparse.values[slot]);
        }
    }
    return restIsZero;
}

double PairTables::work(int table) const
{
    const Table& entry = m_tables[table];
    const double rowWork = messageWork(entry.columns);
    if (entry.kind == Kind::Dense)
        return denseWork(entry.rows, entry.columns);
    if (entry.kind == Kind::Band)
        return rowWork + 0.2 * entry.count * entry.columns;
    return rowWork + 10 + entry.rows + 0.5 * entry.count;
}

template <class Weigh>
double PairTables::sparseRowMinimum(int table, Label row, const double* in, Weigh weigh) const
{
    const Table& entry = m_tables[table];
    const SparseRows sparse = sparseRows(entry);
    double listed = forbidden;
    double unlisted = forbidden;
    Label column = 0;
    for (int slot = sparse.starts[row]; slot < sparse.starts[row + 1]; ++slot, ++column) {
        for (; column < sparse.columns[slot]; ++column)
            unlisted = std::min(unlisted, in[column]);
        listed = std::min(listed, weigh(sparse.values[slot]) + in[column]);
    }
    for (; column < entry.columns; ++column)
        unlisted = std::min(unlisted, in[column]);
    return std::min(listed, unlisted + entry.fallback);
}

// The best row at the fallback cost serves every column, except where that row lists something dearer.
void PairTables::pullSparse(int table, const Kernels& kernels, const double* in, double* out) const
{
    const Table& entry = m_tables[table];
    const SparseRows sparse = sparseRows(entry);
    const Label best = kernels.argmin(in, paddedLength(entry.rows));
    const double usual = in[best] + entry.fallback;
    std::fill_n(out, paddedLength(entry.columns), -usual);
    withWeighing(entry, [&](auto weigh) {
        for (int slot = sparse.starts[best]; slot < sparse.starts[best + 1]; ++slot)
            if (weigh(sparse.values[slot]) > entry.fallback)
                out[sparse.columns[slot]] = -sparseRowMinimum(table ^ 1, sparse.columns[slot], in, weigh);
        if (entry.minimum >= entry.fallback)
            return;
        for (Label row = 0; row < entry.rows; ++row) {
            if (in[row] + entry.minimum >= usual)
                continue;
            for (int slot = sparse.starts[row]; slot < sparse.starts[row + 1]; ++slot)
                out[sparse.columns[slot]] =
                    std::max(out[sparse.columns[slot]], -(weigh(sparse.values[slot]) + in[row]));
        }
    });
}

} // namespace tightrope
