#pragma once

#include "core/exact/lp_solver.h"
#include "core/model/lp_point.h"
#include "core/support/ranges.h"

namespace tightrope
{

/// For each node, some of its allowed labels.
using KeptLabels = std::vector<Labeling>;

/// The LP of a dual without cliques, on the kept labels alone. Each of its points is a point of the whole LP.
///
/// Most tables need no rows in it, since they cost a sum of one number for each node: those with at most one node that
/// has a choice, and those that cost nothing on the kept labels. The others are its *coupling* tables.
class RestrictedLp
{
public:
    /// Gives up once the LP would have more than `maxColumns`.
    RestrictedLp(const Dual& dual, const KeptLabels& kept, double maxColumns);

    bool isTooLarge() const { return m_isTooLarge; }
    double columns() const { return m_columns; }

    /// Moves what all other tables cost on the kept labels into the nodes. This and addMessages() flag the nodes whose
    /// messages they change, and may leave tables negative on the labels that are not kept. Tables in which
    /// no node has a choice stay empty, and need only the first call
    /// after a normalization.
    void emptyOtherTables(Dual& dual, Flags& changed, bool isFirstCall) const;
    /// The reparametrized costs of the nodes, each from zero up, and of the coupling tables.
    Model costs(const Dual& dual) const;

    /// These two take a solution of costs(), or of other costs on the same tables.
    void addMessages(const LpSolution& solution, Dual& dual, Flags& changed) const;
    LpPoint pointOf(const LpSolution& solution, const Graph& graph) const;
    /// On how many entries of costs() a point has weight, at least.
    int entriesUsedBy(const LpPoint& point) const;

private:
    struct Table {
        std::vector<int> scope;
        std::vector<Offset> messages;
        /// Without the messages, on the kept labels.
        std::vector<double> costs;
    };

    Shape shapeOf(std::span<const int> scope) const;

    const KeptLabels& m_kept;
    /// Those with a choice, or in a coupling table. Sorted.
    std::vector<int> m_nodes;
    std::vector<Table> m_tables;
    /// For each of the graph's pairs, and each of its larger tables.
    Flags m_pairCouples;
    Flags m_largerCouples;
    double m_columns = 0;
    bool m_isTooLarge = false;
};

} // namespace tightrope
