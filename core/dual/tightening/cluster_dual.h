#pragma once

#include "core/dual/tightening/hard_problem.h"

// A dual that is tighter than the paper's in two ways. Tables that share several variables agree on all of them
// together, through a table on the shared ones. And cycles act on the pair tables. Its nodes are a HardProblem's
// variables, and its labels their groups.
//
// Whoever improves it only chooses messages and multipliers. bound() computes everything anew from those and the costs,
// so no fault of theirs, and no tolerance of an LP solver, can make it wrong.
namespace tightrope
{

class ClusterDual
{
public:
    explicit ClusterDual(const HardProblem& problem);

    struct Table {
        std::vector<int> scope;
        /// Where its entries lie in `costs`, `beliefs` and a point.
        int first;
        int size;
        /// Links.
        std::vector<int> parents = {};
        std::vector<int> children = {};
    };
    /// A table hands costs to one on some of its nodes.
    struct Link {
        int parent;
        int child;
        int firstMessage;
        int firstProjection;
    };
    /// A cycle with the tables of its edges.
    struct Ring : Cycle {
        std::vector<int> tables;
    };

    /// The first tables are the nodes' own.
    int nodeCount() const { return m_nodeCount; }
    int labelCount(int node) const { return tables[node].size; }
    /// -1 if there is none.
    int findPair(int first, int second) const;
    /// For each entry of the link's parent, the child's entry.
    const int* projection(const Link& link) const { return m_projections.data() + link.firstProjection; }
    /// Whether all nodes have two labels, and all other tables two nodes.
    bool isCutProblem() const;

    /// Calls visit(entry, isCut) for each entry of the table of one of the ring's edges.
    template <class Visit>
    void forEntries(const Ring& ring, int edge, Visit visit) const
    {
        const Table& table = tables[ring.tables[edge]];
        const bool isForward = ring.nodes[edge] == table.scope[0];
        const int first = isForward ? edge : ring.next(edge);
        const int second = isForward ? ring.next(edge) : edge;
        const auto visitAll = [&](auto marks) {
            for (int a = 0, entry = table.first; a < labelCount(table.scope[0]); ++a)
                for (int b = 0; b < labelCount(table.scope[1]); ++b)
                    visit(entry++, marks(true, a) != marks(false, b));
        };
        // This loop is hot, and single marks make it much faster.
        if (const Label row = ring.labels[first], column = ring.labels[second]; ring.moreLabels.empty())
            visitAll([=](bool isRow, Label label) { return label == (isRow ? row : column); });
        else
            visitAll([&](bool isRow, Label label) { return ring.marks(isRow ? first : second, label); });
    }

    /// False if one of its edges has no table.
    bool addCycle(const Cycle& cycle);
    /// Also brings the beliefs up to date.
    double bound();
    /// For each node, a number that it shares with all the nodes that tables connect it to.
    std::vector<int> components() const;
    /// After bound(): what each of those adds to it, by that number.
    std::vector<double> componentBounds(const std::vector<int>& components) const;
    /// About one pass over everything.
    double work() const;

    std::vector<Table> tables;
    std::vector<Link> links;
    std::vector<Ring> rings;
    std::vector<double> costs;
    /// What each link's parent has handed to its child.
    std::vector<double> messages;
    /// The costs after all messages and multipliers.
    std::vector<double> beliefs;

private:
    int addTable(const std::vector<int>& scope, std::span<const double> values);
    void addSharedTables();
    void linkChildren(int table);
    void addLink(int parent, int child);

    int m_nodeCount;
    double m_constant;
    std::vector<int> m_projections;
    /// For each node, the tables of two or more nodes that it is in.
    std::vector<std::vector<int>> m_tablesAt;
};

} // namespace tightrope
