#include "core/dual/storage/cliques.h"

#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// Beyond this many memberships for each label, cliques cost more than the tables they replace.
constexpr int maxMembershipsPerLabel = 4;

/// Labels as vertices, forbidden pairs as edges.
class ConflictGraph
{
public:
    explicit ConflictGraph(const std::vector<int>& labelCounts)
        : m_firstVertex(labelCounts.size() + 1)
    {
        std::partial_sum(labelCounts.begin(), labelCounts.end(), m_firstVertex.begin() + 1);
    }

    int vertexCount() const { return m_firstVertex.back(); }
    bool isEmpty() const { return m_rivals.empty(); }

    void add(int first, Label firstLabel, int second, Label secondLabel)
    {
        m_rivals.resize(vertexCount());
        m_rivals[m_firstVertex[first] + firstLabel].push_back(m_firstVertex[second] + secondLabel);
        m_rivals[m_firstVertex[second] + secondLabel].push_back(m_firstVertex[first] + firstLabel);
    }

    /// Covers every edge with greedily grown cliques. Empty if that takes too many members, or finds only pairs.
    std::vector<Member> cover()
    {
        for (auto& rivals : m_rivals)
            std::sort(rivals.begin(), rivals.end());
        std::vector<std::vector<int>> uncovered = m_rivals;
        std::vector<Member> members;
        int cliques = 0;
        for (int vertex = 0; vertex < vertexCount(); ++vertex) {
            while (!uncovered[vertex].empty()) {
                const std::vector<int> clique = grow(vertex, uncovered[vertex].front());
                for (const int inside : clique) {
                    std::erase_if(uncovered[inside],
                                  [&](int rival) { return std::binary_search(clique.begin(), clique.end(), rival); });
                    const int node =
                        static_cast<int>(std::upper_bound(m_firstVertex.begin(), m_firstVertex.end(), inside)
                                         - m_firstVertex.begin())
                        - 1;
                    members.push_back({node, inside - m_firstVertex[node], cliques});
                }
                ++cliques;
                if (sizeOf(members) / maxMembershipsPerLabel > vertexCount())
                    return {};
            }
        }
        return sizeOf(members) > 2 * cliques ? members : std::vector<Member>();
    }

private:
    std::vector<int> grow(int first, int second) const
    {
        std::vector<int> clique{first};
        std::vector<int> candidates = m_rivals[first];
        std::vector<int> common;
        for (int next = second;; next = candidates.front()) {
            clique.push_back(next);
            common.clear();
            std::set_intersection(candidates.begin(), candidates.end(), m_rivals[next].begin(), m_rivals[next].end(),
                                  std::back_inserter(common));
            candidates.swap(common);
            if (candidates.empty())
                break;
        }
        std::sort(clique.begin(), clique.end());
        return clique;
    }

    std::vector<int> m_firstVertex;
    std::vector<std::vector<int>> m_rivals;
};

} // namespace

void addCliques(Factors& factors)
{
    ConflictGraph conflicts(factors.labelCounts);
    std::vector<PairFactor> remaining;
    std::vector<std::pair<Label, Label>> entries;
    for (const PairFactor& pair : factors.pairs) {
        const bool restIsZero = factors.tables.forbiddenEntries(pair.table, entries);
        const bool few = sizeOf(entries) <= std::max(factors.labelCounts[pair.first], factors.labelCounts[pair.second]);
        if (!few || !restIsZero)
            remaining.push_back(pair);
        if (!few)
            continue;
        for (const auto& [row, column] : entries)
            conflicts.add(pair.first, row, pair.second, column);
    }
    if (conflicts.isEmpty())
        return;
    factors.members = conflicts.cover();
    if (!factors.members.empty())
        factors.pairs = std::move(remaining);
}

} // namespace tightrope
