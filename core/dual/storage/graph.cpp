#include "core/dual/storage/graph.h"

#include "core/dual/storage/high_order.h"
#include "core/dual/storage/work.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace tightrope
{
namespace
{

enum Place { AfterAll, Between, BeforeAll };

/// Whether the factor of a node's link has this sorted scope.
bool joins(const Graph& graph, int node, const Link& link, std::span<const int> scope)
{
    if (link.isPair())
        return scope.size() == 2 && link.neighbour == scope[node == scope[0] ? 1 : 0];
    return std::ranges::equal(scope, graph.highOrder[link.factor].scope);
}

} // namespace

Graph::Graph(Factors factors, int threads)
    : Factors(std::move(factors))
    , m_nodes(labelCounts.size())
{
    for (int index = 0; index < nodeCount(); ++index) {
        m_nodes[index].labels = labelCounts[index];
        m_nodes[index].stride = paddedLength(labelCounts[index]);
        m_maxStride = std::max(m_maxStride, m_nodes[index].stride);
    }
    m_linearAt.resize(linear.empty() ? 0 : nodeCount());
    for (int index = 0; index < sizeOf(linear); ++index)
        for (const int node : linear[index].scope)
            m_linearAt[node].push_back(index);
    linkCliques();
    estimateWork();
    assignBlocks(threads);
    linkFactors();
}

int Graph::findLink(std::span<const int> scope) const
{
    const auto all = links(scope[0]);
    const auto found = std::ranges::find_if(all, [&](const Link& link) { return joins(*this, scope[0], link, scope); });
    return found != all.end() ? static_cast<int>(found - all.begin()) : -1;
}

// It looks from the node with the fewest links, or asking for every edge of a star would take quadratic time.
std::vector<Offset> Graph::messagesOf(std::span<const int> scope) const
{
    const int start = std::ranges::min(scope, {}, [this](int member) { return m_nodes[member].degree; });
    for (const Link& link : links(start))
        if (joins(*this, start, link, scope))
            return link.isPair() ? std::vector{pairs[link.factor].firstMessage, pairs[link.factor].secondMessage}
                                 : highOrder[link.factor].messages;
    return {};
}

void Graph::estimateWork()
{
    for (const Node& node : m_nodes)
        m_work += nodeWork(node.labels);
    for (const PairFactor& pair : pairs)
        m_work += tables.work(pair.table) + tables.work(pair.table ^ 1);
    for (const HighOrderFactor& factor : highOrder)
        m_work += 2 * (sizeOf(factor.scope) - 1) * highOrderWork(*factor.function);
    for (int index = 0; index < cliqueCount(); ++index)
        m_work += cliqueWork(clique(index).size(), m_isAssignment);
    for (const LinearFactor& factor : linear)
        m_work += linearWork(sizeOf(factor.costs().coefficients));
}

void Graph::assignBlocks(int threads)
{
    m_order = indicesBelow(nodeCount());
    for (int blocks = static_cast<int>(std::min<double>(threads, m_work / tuning::ascent::minBlockWork));
         blocks > 1 && members.empty(); blocks /= 2) {
        const auto blockOf = [&](int node) { return static_cast<int>(static_cast<long>(node) * blocks / nodeCount()); };
        Flags inSeam(nodeCount());
        const auto cut = [&](std::span<const int> scope) {
            const int first = blockOf(*std::min_element(scope.begin(), scope.end()));
            for (const int node : scope)
                if (blockOf(node) != first)
                    inSeam[node] = true;
        };
        for (const PairFactor& pair : pairs)
            cut(std::array{pair.first, pair.second});
        for (const HighOrderFactor& factor : highOrder)
            cut(factor.scope);
        if (5 * std::count(inSeam.begin(), inSeam.end(), true) > nodeCount())
            continue;
        for (int node = 0; node < nodeCount(); ++node)
            m_nodes[node].block = inSeam[node] ? blocks : blockOf(node);
        std::stable_partition(m_order.begin(), m_order.end(), [&](int node) { return !inSeam[node]; });
        m_blockCount = blocks + 1;
        return;
    }
}

void Graph::linkFactors()
{
    const auto before = [this](int a, int b) {
        return std::pair(m_nodes[a].block, a) < std::pair(m_nodes[b].block, b);
    };
    const auto placeIn = [&](const std::vector<int>& scope, int node) {
        const auto [first, last] = std::minmax_element(scope.begin(), scope.end(), before);
        return node == *first ? BeforeAll : node == *last ? AfterAll : Between;
    };
    const auto placeInPair = [&](int node, int other) { return before(node, other) ? BeforeAll : AfterAll; };

    std::vector<std::array<int, 3>> next(nodeCount());
    for (const PairFactor& pair : pairs) {
        ++next[pair.first][placeInPair(pair.first, pair.second)];
        ++next[pair.second][placeInPair(pair.second, pair.first)];
    }
    for (const HighOrderFactor& factor : highOrder)
        for (const int node : factor.scope)
            ++next[node][placeIn(factor.scope, node)];

    int linkCount = 0;
    for (int index = 0; index < nodeCount(); ++index) {
        Node& node = m_nodes[index];
        node.laterBegin = next[index][AfterAll];
        node.earlierEnd = node.laterBegin + next[index][Between];
        node.degree = node.earlierEnd + next[index][BeforeAll];
        node.firstLink = linkCount;
        node.unary = static_cast<Offset>(m_unarySize);
        node.messages = static_cast<Offset>(m_messageSize);
        next[index] = {0, node.laterBegin, node.earlierEnd};
        linkCount += node.degree;
        m_unarySize += node.stride;
        m_messageSize += static_cast<std::size_t>(node.degree) * node.stride;
    }
    if (m_unarySize + m_messageSize > static_cast<std::size_t>(std::numeric_limits<int>::max()))
        throw std::bad_alloc();

    m_links.resize(linkCount);
    for (int index = 0; index < sizeOf(pairs); ++index) {
        PairFactor& pair = pairs[index];
        const int atFirst = next[pair.first][placeInPair(pair.first, pair.second)]++;
        const int atSecond = next[pair.second][placeInPair(pair.second, pair.first)]++;
        pair.firstMessage = m_nodes[pair.first].message(atFirst);
        pair.secondMessage = m_nodes[pair.second].message(atSecond);
        m_links[m_nodes[pair.first].firstLink + atFirst] = {pair.second, index, pair.table ^ 1, pair.secondMessage};
        m_links[m_nodes[pair.second].firstLink + atSecond] = {pair.first, index, pair.table, pair.firstMessage};
    }
    for (int index = 0; index < sizeOf(highOrder); ++index) {
        HighOrderFactor& factor = highOrder[index];
        factor.messages.resize(factor.scope.size());
        for (int position = 0; position < sizeOf(factor.scope); ++position) {
            const int node = factor.scope[position];
            const int link = next[node][placeIn(factor.scope, node)]++;
            factor.messages[position] = m_nodes[node].message(link);
            m_links[m_nodes[node].firstLink + link] = {-1, index, position, 0};
        }
    }
}

void Graph::linkCliques()
{
    for (int index = 0; index < sizeOf(members); ++index)
        if (members[index].clique == sizeOf(m_cliqueStarts))
            m_cliqueStarts.push_back(index);
    m_cliqueStarts.push_back(sizeOf(members));
    if (members.empty())
        return;
    // A counting sort by node and label.
    std::vector<int> firstSlots(nodeCount() + 1);
    std::partial_sum(labelCounts.begin(), labelCounts.end(), firstSlots.begin() + 1);
    std::vector<int> ranks(firstSlots.back() + 1);
    for (const Member& member : members)
        ++ranks[firstSlots[member.node] + member.label];
    m_isAssignment = pairs.empty() && highOrder.empty() && linear.empty() && std::ranges::max(ranks) == 1;
    std::exclusive_scan(ranks.begin(), ranks.end(), ranks.begin(), 0);
    for (int index = 0; index < nodeCount(); ++index) {
        m_nodes[index].firstMembership = ranks[firstSlots[index]];
        m_nodes[index].memberships = ranks[firstSlots[index + 1]] - ranks[firstSlots[index]];
    }
    m_memberships.resize(members.size());
    for (int index = 0; index < sizeOf(members); ++index)
        m_memberships[ranks[firstSlots[members[index].node] + members[index].label]++] = index;
}

} // namespace tightrope
