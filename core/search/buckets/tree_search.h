#pragma once

#include "core/search/buckets/join_graph.h"
#include "core/search/buckets/pseudo_tree.h"
#include "core/search/buckets/subtree_cache.h"

namespace tightrope
{

/// Depth-first search of a pseudo-tree for the labels that a JoinGraph charges least for. Subtrees are solved apart
/// and remembered (Marinescu and Dechter 2009). Since no charge is negative, what has been charged so far is a bound.
/// Each thread needs its own.
class TreeSearch
{
public:
    TreeSearch(const JoinGraph& graph, const PseudoTree& tree, SubtreeCache& cache, const Limits& limits);

    /// Gives the first vertices these labels.
    void startFrom(std::span<const Label> prefix);
    /// What each label of the next vertex is charged.
    std::span<const double> nextCosts();
    /// The least charge for the other vertices, if that is below `limit`, and else a bound of at least `limit`.
    /// Nothing if that takes more than `budget`. Throws Stopped at a limit.
    std::optional<SubtreeCost> solve(double limit, double budget);
    /// After an exact answer of this cost: a labeling of all nodes that has it.
    const Labeling& recover(double cost);

    double work() const { return m_work; }

private:
    SubtreeCost solveAll(std::span<const int> vertices, double limit);
    SubtreeCost solveSubtree(int vertex, double limit);
    SubtreeCost tryLabels(int vertex, double limit);
    double* price(int vertex);
    void recoverSubtree(int vertex, double limit);
    std::uint64_t keyOf(int vertex) const;

    const JoinGraph& m_graph;
    const PseudoTree& m_tree;
    SubtreeCache& m_cache;
    const Limits& m_limits;
    Labeling m_labeling;
    int m_prefixSize = 0;
    /// The subtrees that hang from the prefix, the smallest first.
    std::vector<int> m_roots;
    /// A row for each vertex.
    std::vector<double> m_costs;
    std::vector<int> m_rowStarts{0};
    double m_work = 0;
    double m_nextCheck = 0;
    double m_deadline = 0;
};

} // namespace tightrope
