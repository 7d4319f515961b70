#include "core/search/buckets/tree_search.h"

#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

struct OverBudget {
};

} // namespace

TreeSearch::TreeSearch(const JoinGraph& graph, const PseudoTree& tree, SubtreeCache& cache, const Limits& limits)
    : m_graph(graph)
    , m_tree(tree)
    , m_cache(cache)
    , m_limits(limits)
    , m_labeling(graph.labelCounts().size())
{
    for (const PseudoTree::Vertex& vertex : tree.vertices)
        m_rowStarts.push_back(m_rowStarts.back() + graph.labelCounts()[vertex.node]);
    m_costs.resize(m_rowStarts.back());
}

void TreeSearch::startFrom(std::span<const Label> prefix)
{
    m_prefixSize = sizeOf(prefix);
    for (int vertex = 0; vertex < m_prefixSize; ++vertex)
        m_labeling[m_tree.vertices[vertex].node] = prefix[vertex];
    m_roots.clear();
    for (int vertex = sizeOf(m_tree.vertices); vertex-- > m_prefixSize;)
        if (m_tree.vertices[vertex].parent < m_prefixSize)
            m_roots.push_back(vertex);
    m_work += 300 + sizeOf(m_tree.vertices);
}

double* TreeSearch::price(int vertex)
{
    double* costs = m_costs.data() + m_rowStarts[vertex];
    m_work += tuning::buckets::workPerVertex + m_graph.price(m_tree.vertices[vertex].node, m_labeling, costs);
    return costs;
}

std::span<const double> TreeSearch::nextCosts()
{
    return {price(m_prefixSize), m_costs.data() + m_rowStarts[m_prefixSize + 1]};
}

std::optional<SubtreeCost> TreeSearch::solve(double limit, double budget)
{
    m_deadline = m_work + budget;
    m_nextCheck = std::min(m_nextCheck, m_deadline);
    try {
        return solveAll(m_roots, limit);
    } catch (const OverBudget&) {
        return std::nullopt;
    }
}

SubtreeCost TreeSearch::solveAll(std::span<const int> vertices, double limit)
{
    double total = 0;
    for (const int vertex : vertices) {
        const SubtreeCost cost = solveSubtree(vertex, limit - total);
        total += cost.value;
        if (!cost.isExact || total >= limit)
            return {std::max(total, limit), false};
    }
    return {total, true};
}

std::uint64_t TreeSearch::keyOf(int vertex) const
{
    std::uint64_t context = 0;
    for (const int node : m_tree.vertices[vertex].context)
        context = context * m_graph.labelCounts()[node] + m_labeling[node];
    return SubtreeCache::keyOf(vertex, context);
}

SubtreeCost TreeSearch::solveSubtree(int vertex, double limit)
{
    if (m_work > m_nextCheck) {
        m_limits.throwIfReached();
        if (m_work > m_deadline)
            throw OverBudget();
        m_nextCheck = std::min(m_work + tuning::buckets::workPerCheck, m_deadline);
    }
    if (!m_tree.vertices[vertex].isRemembered)
        return tryLabels(vertex, limit);
    const std::uint64_t key = keyOf(vertex);
    const double before = m_work += tuning::buckets::workPerLookup;
    if (const auto known = m_cache.find(key); known && (known->isExact || known->value >= limit))
        return *known;
    const SubtreeCost cost = tryLabels(vertex, limit);
    if (m_work - before > tuning::buckets::leastStoredWork)
        m_cache.store(key, cost);
    return cost;
}

/// The cheapest first. After an exact answer, the vertex has its best label.
SubtreeCost TreeSearch::tryLabels(int vertex, double limit)
{
    const PseudoTree::Vertex& own = m_tree.vertices[vertex];
    double* costs = price(vertex);
    double* end = m_costs.data() + m_rowStarts[vertex + 1];
    double lowest = forbidden;
    Label best = -1;
    while (true) {
        double* next = std::min_element(costs, end);
        const double cost = std::exchange(*next, forbidden);
        if (cost >= limit) {
            if (best < 0)
                return {std::max(limit, std::min(lowest, cost)), false};
            m_labeling[own.node] = best;
            return {limit, true};
        }
        m_labeling[own.node] = static_cast<Label>(next - costs);
        const SubtreeCost rest = solveAll(own.children, limit - cost);
        m_work += 0.5 * static_cast<double>(end - costs);
        lowest = std::min(lowest, cost + rest.value);
        if (rest.isExact) {
            best = static_cast<Label>(next - costs);
            limit = cost + rest.value;
        }
    }
}

// The cache keeps no labels, so each vertex is searched again. The margin is far above the rounding errors of that.
const Labeling& TreeSearch::recover(double cost)
{
    m_deadline = forbidden;
    for (const int root : m_roots)
        recoverSubtree(root, cost);
    m_graph.labelGreedily(m_tree.leftOut, m_labeling);
    return m_labeling;
}

void TreeSearch::recoverSubtree(int vertex, double atMost)
{
    const SubtreeCost cost = tryLabels(vertex, atMost + 1e-9 * (1 + atMost));
    if (!cost.isExact)
        throw std::logic_error("the search of a pseudo-tree has lost its labeling");
    for (const int child : m_tree.vertices[vertex].children)
        recoverSubtree(child, cost.value);
}

} // namespace tightrope
