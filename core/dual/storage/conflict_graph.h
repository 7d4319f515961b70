#pragma once

#include "core/model/cost_function.h"
#include <span>
#include <utility>
#include <vector>

namespace tightrope
{

/// Labels as vertices, and forbidden pairs of them as edges. At most one label of a clique can be chosen.
class ConflictGraph
{
public:
    explicit ConflictGraph(const std::vector<int>& labelCounts);

    int vertexCount() const { return m_firstVertex.back(); }
    int vertexOf(int node, Label label) const { return m_firstVertex[node] + label; }
    std::pair<int, Label> labelOf(int vertex) const;
    bool isEmpty() const { return m_rivals.empty(); }

    void add(int first, int second);
    /// After the last edge. With `withinNodes`, a label that has rivals also clashes with the others of its node.
    void finish(bool withinNodes);

    /// Sorted.
    std::span<const int> rivalsOf(int vertex) const { return isEmpty() ? std::span<const int>() : m_rivals[vertex]; }
    /// The first maximal clique that contains this one. Sorted.
    std::vector<int> grow(std::vector<int> clique) const;
    /// Maximal cliques whose weights add up to more than one. It is a greedy search, but finds one wherever an edge is
    /// that heavy. With `onlyPairs`, each stays within two nodes. It adds to `work` what it does.
    std::vector<std::vector<int>> heavyCliques(std::span<const double> weights, bool onlyPairs, double& work) const;

private:
    std::vector<int> m_firstVertex;
    std::vector<std::vector<int>> m_rivals;
};

} // namespace tightrope
