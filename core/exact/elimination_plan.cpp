#include "core/exact/elimination.h"

#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace tightrope
{
namespace
{

/// The planner keeps a bit for each pair of nodes.
constexpr int maxPlannedNodes = 4096;

class Planner
{
public:
    Planner(const Graph& graph, double maxWork)
        : m_graph(graph)
        , m_maxWork(maxWork)
        , m_words((graph.nodeCount() + 63) / 64)
        , m_adjacent(m_words * graph.nodeCount())
        , m_scores(graph.nodeCount())
    {
        for (int node = 0; node < graph.nodeCount(); ++node)
            graph.forNeighbours(node, [&](int neighbour) { connect(node, neighbour); });
        for (const Member& member : graph.members)
            for (int rival = graph.clique(member.clique).begin; rival < graph.clique(member.clique).end; ++rival)
                if (graph.members[rival].node != member.node)
                    connect(member.node, graph.members[rival].node);
    }

    std::optional<EliminationPlan> plan(const Limits& limits)
    {
        std::vector<int> remaining = indicesBelow(m_graph.nodeCount());
        for (const int node : remaining)
            score(node);
        EliminationPlan plan;
        while (!remaining.empty()) {
            const auto next = std::min_element(remaining.begin(), remaining.end(),
                                               [this](int a, int b) { return m_scores[a] < m_scores[b]; });
            const int node = std::exchange(*next, remaining.back());
            remaining.pop_back();
            const double entries = m_scores[node].entries;
            plan.work += 1500 + entries * (5 + 2.5 * m_graph.labelCounts[node]);
            plan.bytes += entries * sizeof(double);
            if (plan.work > m_maxWork || (remaining.size() % 16 == 15 && limits.reached()))
                return std::nullopt;
            plan.order.push_back(node);
            remove(node);
        }
        return plan;
    }

private:
    struct Score {
        double fill;
        double entries;

        bool operator<(const Score& other) const
        {
            return std::tie(fill, entries) < std::tie(other.fill, other.entries);
        }
    };

    std::span<std::uint64_t> row(int node) { return std::span(m_adjacent).subspan(node * m_words, m_words); }
    void connect(int node, int neighbour) { row(node)[neighbour / 64] |= std::uint64_t{1} << (neighbour % 64); }
    void disconnect(int node, int neighbour) { row(node)[neighbour / 64] &= ~(std::uint64_t{1} << (neighbour % 64)); }

    template <class Visit>
    static void forEach(std::span<const std::uint64_t> set, Visit visit)
    {
        for (int word = 0; word < sizeOf(set); ++word)
            for (std::uint64_t bits = set[word]; bits != 0; bits &= bits - 1)
                visit(64 * word + std::countr_zero(bits));
    }

    void score(int node)
    {
        Score& score = m_scores[node] = {0, 1};
        forEach(row(node), [&](int neighbour) { score.entries *= m_graph.labelCounts[neighbour]; });
        if (score.entries > m_maxWork) {
            score.fill = forbidden;
            return;
        }
        forEach(row(node), [&](int neighbour) {
            int missing = -1;
            for (std::size_t word = 0; word < m_words; ++word)
                if (const std::uint64_t bits = row(node)[word] & ~row(neighbour)[word])
                    missing += std::popcount(bits);
            score.fill += missing;
        });
    }

    void remove(int node)
    {
        m_affected.assign(row(node).begin(), row(node).end());
        const bool fills = m_scores[node].fill > 0;
        forEach(row(node), [&](int neighbour) {
            std::transform(row(node).begin(), row(node).end(), row(neighbour).begin(), row(neighbour).begin(),
                           std::bit_or<>());
            disconnect(neighbour, neighbour);
            disconnect(neighbour, node);
            if (fills)
                std::transform(m_affected.begin(), m_affected.end(), row(neighbour).begin(), m_affected.begin(),
                               std::bit_or<>());
        });
        forEach(m_affected, [this](int affected) { score(affected); });
    }

    const Graph& m_graph;
    double m_maxWork;
    std::size_t m_words;
    std::vector<std::uint64_t> m_adjacent;
    std::vector<std::uint64_t> m_affected;
    std::vector<Score> m_scores;
};

} // namespace

std::optional<EliminationPlan> planElimination(const Graph& graph, double maxWork, const Limits& limits)
{
    if (graph.nodeCount() > maxPlannedNodes)
        return std::nullopt;
    return Planner(graph, maxWork).plan(limits);
}

} // namespace tightrope
