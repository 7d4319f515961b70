#pragma once

#include "core/dual/storage/conflict_graph.h"
#include "core/dual/storage/dual.h"
#include "core/dual/storage/reparametrization.h"
#include "core/search/constraints/integer_program.h"
#include <span>
#include <vector>

namespace tightrope
{

/// A part of a dual as a small integer program. Each labeling is a point that costs what it does in cutOut(), and no
/// point with its labels costs less.
///
/// A node has a column for each label but one, which is chosen when the others are not. A table that only forbids
/// has no columns: its pairs go into the conflict graph, and its wider tuples into lazy rows. Potts tables and those of
/// two by two have a few, and any other has one for each entry. Nodes here are positions in `nodes`.
class Formulation
{
public:
    static constexpr int defaultLabel = -1;
    static constexpr int deadLabel = -2;

    /// Both must outlive it. `constant` is added to every cost. Throws Stopped at a limit.
    Formulation(const Dual& dual, std::span<const int> nodes, double constant, const Limits& limits);

    const IntegerProgram& program() const { return m_program; }
    const ConflictGraph& conflicts() const { return m_conflicts; }
    int nodeCount() const { return static_cast<int>(m_nodes.size()); }
    bool hasLinearRows() const { return !m_linear.empty(); }
    /// They come first.
    int labelColumnCount() const { return static_cast<int>(m_vertexOfColumn.size()); }
    /// Or one of the two constants above.
    int columnOf(int vertex) const { return m_columnOfVertex[vertex]; }
    int vertexOf(int column) const { return m_vertexOfColumn[column]; }
    int nodeOf(int vertex) const { return m_nodeOfVertex[vertex]; }
    IndexRange columnsOf(int node) const { return {m_firstColumns[node], m_firstColumns[node + 1]}; }
    int defaultOf(int node) const { return m_defaults[node]; }

    /// Of each vertex.
    std::vector<double> weightsAt(std::span<const double> point) const;
    /// The label columns of a labeling.
    std::vector<double> pointOf(std::span<const Label> labeling) const;
    /// At most one of these vertices.
    Row cliqueRow(std::span<const int> vertices, int index) const;

    /// Messages, cliques and prices for the part, in the dual's terms, whose bound is at least that of these prices.
    /// No row may be a cut.
    Reparametrization multipliersOf(std::span<const Row> rows, std::span<const double> prices,
                                    std::span<const std::vector<int>> cliques) const;

private:
    /// A table on the labels that are alive.
    struct Table {
        std::vector<int> scope;
        Shape shape;
        std::vector<double> costs;
    };
    struct Term {
        int vertex;
        double coefficient;
    };
    /// A cost that a table has handed to a label.
    struct Handed {
        int table;
        int vertex;
        double cost;
    };

    int positionOf(int node) const;
    bool isInside(std::span<const int> scope) const;
    int aliveVertex(int node, int rank) const { return m_conflicts.vertexOf(node, m_alive[node][rank]); }

    void readNodes();
    void readTables(const Limits& limits);
    Table tableAt(int index) const;
    /// Returns whether the table needs no more than its conflicts.
    bool noteConflicts(const Table& table);
    void readCliques();
    double bestOutside(int clique) const;
    void placeColumns();

    void addCost(int vertex, long double cost);
    Row rowOf(std::span<const Term> terms, double lower, double upper, Row::Owner owner, int index) const;
    void addTable(int index);
    bool addAsNoGoods(const Table& table, int index);
    bool addAsProduct(const Table& table, int index);
    bool addAsPotts(const Table& table, int index);
    void addAsEntries(const Table& table, int index);
    /// A column of this cost that is at least the sum of the terms, less `offset`.
    void addExcess(long double cost, std::span<const Term> terms, double offset, int index);
    void hand(int table, int vertex, long double cost);
    void addLinear(int index);
    /// Whether two of the tuple's labels clash.
    bool clashes(const Table& table, std::span<const Label> tuple) const;

    const Dual& m_dual;
    const Graph& m_graph;
    std::span<const int> m_nodes;
    ConflictGraph m_conflicts;
    IntegerProgram m_program;

    std::vector<Labeling> m_alive;
    std::vector<int> m_nodeOfVertex;
    std::vector<long double> m_vertexCosts;
    /// The tables inside: pairs by their index, and those of higher order after all pairs.
    std::vector<int> m_tables;
    /// Those that need more than their conflicts.
    std::vector<int> m_unfinished;
    std::vector<int> m_cliques;
    std::vector<int> m_linear;

    std::vector<int> m_columnOfVertex;
    std::vector<int> m_vertexOfColumn;
    std::vector<int> m_firstColumns;
    std::vector<int> m_defaults;
    std::vector<Handed> m_handed;
};

/// What a whole dual's formulation would be like.
struct FormulationSize {
    /// Those that have to be read.
    double entries = 0;
    double labelColumns = 0;
    /// For the tables that have costs.
    double tableColumns = 0;
    /// Of tables, cliques and linear factors.
    bool forbidsSomething = false;
    /// Factors of a high order that forbid at least half their entries, as one does that decides a node by the others.
    int gates = 0;
};

/// It stops counting beyond `maxColumns`.
FormulationSize formulationSize(const Dual& dual, double maxColumns);

} // namespace tightrope
