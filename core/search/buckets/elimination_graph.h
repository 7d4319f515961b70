#pragma once

#include "core/dual/storage/graph.h"

#include <bit>

namespace tightrope
{

/// Which nodes share a table, as elimination goes on. It keeps a bit for each pair of nodes.
class EliminationGraph
{
public:
    static constexpr int maxNodes = 4096;

    explicit EliminationGraph(const Graph& graph);
    /// What is left of `whole`, which is these nodes, numbered anew.
    EliminationGraph(const EliminationGraph& whole, std::span<const int> nodes);

    int nodeCount() const { return static_cast<int>(m_labelCounts.size()); }
    int labelCount(int node) const { return m_labelCounts[node]; }
    /// The size of the table that eliminating the node would leave.
    double entries(int node) const;
    /// Twice the number of pairs that it would join.
    int fill(int node) const;
    /// Joins its neighbours.
    void eliminate(int node);

    template <class Visit>
    void forNeighbours(int node, Visit visit) const
    {
        forEach(row(node), visit);
    }

    /// Visits each of the nodes whose fill eliminating this one may have changed. Call it just after that.
    template <class Visit>
    void forAffected(int node, bool hasFilled, Visit visit) const
    {
        std::vector<std::uint64_t> affected(row(node).begin(), row(node).end());
        std::vector<std::uint64_t> once(m_words);
        if (hasFilled)
            forNeighbours(node, [&](int neighbour) {
                for (std::size_t word = 0; word < m_words; ++word) {
                    affected[word] |= once[word] & row(neighbour)[word];
                    once[word] |= row(neighbour)[word];
                }
            });
        forEach(affected, visit);
    }

    /// Of all the calls so far.
    mutable double work = 0;

private:
    template <class Visit>
    static void forEach(std::span<const std::uint64_t> set, Visit visit)
    {
        for (int word = 0; word < static_cast<int>(set.size()); ++word)
            for (std::uint64_t bits = set[word]; bits != 0; bits &= bits - 1)
                visit(64 * word + std::countr_zero(bits));
    }

    std::span<const std::uint64_t> row(int node) const
    {
        return std::span(m_adjacent).subspan(node * m_words, m_words);
    }
    std::uint64_t& wordOf(int node, int neighbour) { return m_adjacent[node * m_words + neighbour / 64]; }
    void connect(int node, int neighbour) { wordOf(node, neighbour) |= std::uint64_t{1} << (neighbour % 64); }
    void disconnect(int node, int neighbour) { wordOf(node, neighbour) &= ~(std::uint64_t{1} << (neighbour % 64)); }

    std::vector<int> m_labelCounts;
    std::size_t m_words;
    std::vector<std::uint64_t> m_adjacent;
};

} // namespace tightrope
