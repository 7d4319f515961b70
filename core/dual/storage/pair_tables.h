#pragma once

#include "core/dual/kernels/kernels.h"
#include "core/model/cost_function.h"

#include <memory>

namespace tightrope
{

class TableStore;

/// The pairwise tables of a graph, each in the form with the cheapest messages: dense, sparse, or a band around the
/// diagonal (Potts and truncated costs). A message runs from the rows' node to the columns' node, so every table is
/// kept both ways round: `table ^ 1` is the transpose of `table`.
class PairTables
{
public:
    PairTables();
    /// Copies would add to one store.
    PairTables(PairTables&&) = default;
    PairTables& operator=(PairTables&&) = default;

    /// For so many calls of the adding functions.
    void reserve(std::size_t count) { m_tables.reserve(2 * count); }
    int add(const CostFunction& function);
    /// From all entries, row by row.
    int add(int rows, int columns, std::span<const double> values);
    /// Copies no entries.
    int addShared(const PairTables& source, int table);
    /// The source's table, which has no weight yet, times a positive weight. Dense and sparse entries are not copied.
    int addWeighted(const PairTables& source, int table, double weight);

    int count() const { return static_cast<int>(m_tables.size()); }
    int rows(int table) const { return m_tables[table].rows; }
    int columns(int table) const { return m_tables[table].columns; }
    bool isBand(int table) const { return m_tables[table].kind == Kind::Band; }
    /// False for some that are.
    bool isSymmetric(int table) const
    {
        return m_tables[table].kind != Kind::Sparse && m_tables[table].values == m_tables[table ^ 1].values;
    }
    double minimum(int table) const { return m_tables[table].minimum; }
    /// The costs by distance, up to where the cap takes over. Empty unless the table is a band.
    std::span<const double> bandCosts(int table) const
    {
        return std::span(m_tables[table].values, isBand(table) ? m_tables[table].count : 0);
    }
    double bandCap(int table) const { return m_tables[table].fallback; }
    /// How much the table cares which labels its nodes take together: by how much the mean entry exceeds the least.
    double strength(int table) const { return m_tables[table].strength; }
    double at(int table, Label row, Label column) const
    {
        const Table& entry = m_tables[table];
        if (entry.kind == Kind::Dense)
            return entry.weight * denseRow(entry, row)[column];
        if (entry.kind == Kind::Band)
            return std::abs(row - column) < entry.count ? entry.values[std::abs(row - column)] : entry.fallback;
        return sparseAt(entry, row, column);
    }
    /// out[column] += the row's entry
    void addRow(int table, Label row, double* out) const;
    /// The chosen rows and columns, row by row.
    void select(int table, std::span<const Label> rows, std::span<const Label> columns, std::vector<double>& out) const;
    /// Lists the forbidden entries as rows and columns, and returns whether all others are zero.
    bool forbiddenEntries(int table, std::vector<std::pair<Label, Label>>& entries) const;
    /// About the nanoseconds that a message takes.
    double work(int table) const;

    /// out[column] = -min over the rows of (entry + in[row]). `scratch` holds three padded columns' worth.
    void pull(int table, const Kernels& kernels, const double* in, double* out, double* scratch) const
    {
        const Table& entry = m_tables[table];
        const double* values = entry.values;
        if (entry.rows == 2 && entry.columns == 2 && entry.kind != Kind::Sparse)
            pullTwoByTwo(entry, values, in, out);
        else if (entry.kind == Kind::Dense && entry.isWeighted)
            kernels.pullWeighted(values, entry.weight, entry.rows, paddedLength(entry.columns), in, out);
        else if (entry.kind == Kind::Dense)
            kernels.pullDense(values, entry.rows, paddedLength(entry.columns), in, out);
        else if (entry.kind == Kind::Band)
            kernels.pullBand(values, entry.count > narrowBand ? reachOf(entry, in) : entry.count - 1, entry.fallback,
                             paddedLength(entry.columns), in, out, scratch);
        else
            pullSparse(table, kernels, in, out);
    }

private:
    enum class Kind : char { Dense, Sparse, Band };
    /// Dense: padded rows. Band: `count` costs by distance. Sparse: `count` entries by row; the indices hold the
    /// rows' starts and then the entries' columns. The weight applies to `values` only, and is 1 for bands and for
    /// tables of two by two.
    struct Table {
        Kind kind;
        bool isWeighted;
        int rows;
        int columns;
        int count;
        double fallback;
        double minimum;
        const double* values;
        const int* indices;
        double strength;
        double weight = 1;
    };
    struct SparseRows {
        const int* starts;
        const int* columns;
        const double* values;
    };

    /// Calling a kernel would take longer than this does.
    static void pullTwoByTwo(const Table& table, const double* values, const double* in, double* out)
    {
        const bool isDense = table.kind == Kind::Dense;
        const double first = -std::min(in[0] + values[0], in[1] + (isDense ? values[laneCount] : table.fallback));
        out[1] = -std::min(in[0] + (isDense ? values[1] : table.fallback), in[1] + values[isDense ? laneCount + 1 : 0]);
        out[0] = first;
        out[2] = out[3] = 0;
    }

    static constexpr int narrowBand = 16;
    /// The largest distance over which a band's message can come from another label than its own.
    static int reachOf(const Table& band, const double* in);

    int addDense(int rows, int columns, std::span<const double> values);
    int addSparse(int rows, int columns, const SparseCosts& costs);
    int addBand(int labels, std::span<const double> byDistance);
    static const double* denseRow(const Table& table, Label row)
    {
        return table.values + static_cast<std::size_t>(row) * paddedLength(table.columns);
    }
    static double sparseAt(const Table& entry, Label row, Label column);
    static SparseRows sparseRows(const Table& table);
    void pullSparse(int table, const Kernels& kernels, const double* in, double* out) const;
    template <class Weigh>
    double sparseRowMinimum(int table, Label row, const double* in, Weigh weigh) const;
    /// Calls use(weigh), where weigh(value) is the entry for a stored value. A table without a weight gets code of
    /// its own, which does not multiply.
    template <class Use>
    static void withWeighing(const Table& table, Use use)
    {
        if (table.isWeighted)
            use([weight = table.weight](double value) { return weight * value; });
        else
            use([](double value) { return value; });
    }

    std::vector<Table> m_tables;
    std::shared_ptr<TableStore> m_store;
};

} // namespace tightrope
