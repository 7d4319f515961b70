#include "core/dual/storage/conflict_graph.h"

#include "core/support/ranges.h"
#include <algorithm>
#include <functional>
#include <iterator>
#include <numeric>
#include <set>

namespace tightrope
{

namespace
{

/// Both are sorted.
void keepCommon(std::vector<int>& kept, const std::vector<int>& others)
{
    auto other = others.begin();
    auto end = kept.begin();
    for (const int vertex : kept) {
        while (other != others.end() && *other < vertex)
            ++other;
        if (other != others.end() && *other == vertex)
            *end++ = vertex;
    }
    kept.erase(end, kept.end());
}

} // namespace

ConflictGraph::ConflictGraph(const std::vector<int>& labelCounts)
    : m_firstVertex(labelCounts.size() + 1)
{
    std::partial_sum(labelCounts.begin(), labelCounts.end(), m_firstVertex.begin() + 1);
}

std::pair<int, Label> ConflictGraph::labelOf(int vertex) const
{
    const int node = static_cast<int>(std::ranges::upper_bound(m_firstVertex, vertex) - m_firstVertex.begin()) - 1;
    return {node, vertex - m_firstVertex[node]};
}

void ConflictGraph::add(int first, int second)
{
    m_rivals.resize(vertexCount());
    m_rivals[first].push_back(second);
    m_rivals[second].push_back(first);
}

void ConflictGraph::finish(bool withinNodes)
{
    for (int node = 0; withinNodes && !isEmpty() && node + 1 < sizeOf(m_firstVertex); ++node) {
        std::vector<int> own;
        for (int vertex = m_firstVertex[node]; vertex < m_firstVertex[node + 1]; ++vertex)
            if (!m_rivals[vertex].empty())
                own.push_back(vertex);
        for (const int vertex : own)
            std::ranges::remove_copy(own, std::back_inserter(m_rivals[vertex]), vertex);
    }
    for (std::vector<int>& rivals : m_rivals) {
        std::ranges::sort(rivals);
        rivals.erase(std::unique(rivals.begin(), rivals.end()), rivals.end());
    }
}

std::vector<int> ConflictGraph::grow(std::vector<int> clique) const
{
    std::vector<int> candidates(rivalsOf(clique[0]).begin(), rivalsOf(clique[0]).end());
    for (std::size_t next = 1; !candidates.empty(); ++next) {
        if (next == clique.size())
            clique.push_back(candidates[0]);
        keepCommon(candidates, m_rivals[clique[next]]);
    }
    std::ranges::sort(clique);
    return clique;
}

// Each vertex with weight starts cliques with its heaviest rivals, on the graph of those with weight alone. Only a
// clique that is heavy enough then takes in the others.
std::vector<std::vector<int>> ConflictGraph::heavyCliques(std::span<const double> weights, bool onlyPairs,
                                                          double& work) const
{
    constexpr double negligible = 1e-6;
    constexpr int startsPerVertex = 4;
    const auto isLight = [&](int vertex) { return weights[vertex] <= negligible; };
    std::vector<int> heavy;
    std::vector<std::vector<int>> heavyRivals(m_rivals.size());
    for (int vertex = 0; vertex < sizeOf(m_rivals); ++vertex) {
        if (isLight(vertex))
            continue;
        heavy.push_back(vertex);
        std::ranges::remove_copy_if(m_rivals[vertex], std::back_inserter(heavyRivals[vertex]), isLight);
        work += 50 + 2.0 * sizeOf(m_rivals[vertex]);
    }
    const auto extend = [&](std::vector<int>& clique, const std::vector<std::vector<int>>& rivals, auto rankOf) {
        std::vector<int> candidates = rivals[clique[0]];
        if (onlyPairs)
            std::erase_if(candidates, [&](int own) {
                return labelOf(own).first != labelOf(clique[0]).first && labelOf(own).first != labelOf(clique[1]).first;
            });
        for (std::size_t next = 1; !candidates.empty(); ++next) {
            if (next == clique.size())
                clique.push_back(std::ranges::max(candidates, {}, rankOf));
            work += 20 + 3.0 * (sizeOf(candidates) + sizeOf(rivals[clique[next]]));
            keepCommon(candidates, rivals[clique[next]]);
        }
    };
    std::set<std::vector<int>> cores;
    std::vector<std::vector<int>> cliques;
    std::vector<int> memberships(m_rivals.size());
    for (const int vertex : heavy) {
        std::vector<int> starts = heavyRivals[vertex];
        std::erase_if(starts, [&, own = labelOf(vertex).first](int rival) {
            return rival >= m_firstVertex[own] && rival < m_firstVertex[own + 1];
        });
        std::ranges::stable_sort(starts, std::greater<>(), [&](int rival) { return weights[rival]; });
        for (int tries = 0; !starts.empty() && (tries < startsPerVertex || onlyPairs) && memberships[vertex] < 2;
             ++tries) {
            std::vector<int> clique{vertex, starts[0]};
            extend(clique, heavyRivals, [&](int own) { return weights[own]; });
            std::vector<int> core = clique;
            std::ranges::sort(core);
            std::erase_if(starts, [&](int rival) { return std::ranges::binary_search(core, rival); });
            const auto addWeight = [&](double sum, int own) { return sum + weights[own]; };
            if (std::accumulate(core.begin(), core.end(), 0.0, addWeight) <= 1 + 100 * negligible
                || !cores.insert(core).second)
                continue;
            for (const int member : core)
                ++memberships[member];
            extend(clique, m_rivals, [&](int own) { return m_rivals[own].size(); });
            std::ranges::sort(clique);
            cliques.push_back(std::move(clique));
        }
    }
    return cliques;
}

} // namespace tightrope
