#include "core/search/squares/square_problem.h"

#include "core/dual/storage/structure.h"
#include "core/support/limits.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// -1 if there is none.
int edgeBetween(const Graph& graph, int node, int other)
{
    const auto links = graph.links(node);
    const auto found = std::ranges::find(links, other, &Link::neighbour);
    return found != links.end() ? found->factor : -1;
}

void addCycle(const Graph& graph, std::initializer_list<int> path, std::vector<CycleSide>& sides)
{
    const int first = sizeOf(sides);
    for (int rank = 0; rank < sizeOf(path); ++rank) {
        const int from = path.begin()[rank];
        const int edge = edgeBetween(graph, from, path.begin()[(rank + 1) % path.size()]);
        sides.push_back({first, sizeOf(path), edge, graph.pairs[edge].first != from});
    }
}

/// The cycles through two neighbours of their lowest node.
void addCyclesAt(const Graph& graph, int node, int left, int right, std::vector<CycleSide>& sides)
{
    if (edgeBetween(graph, left, right) >= 0)
        return addCycle(graph, {node, left, right}, sides);
    for (const Link& link : graph.links(left))
        if (const int far = link.neighbour;
            far > node && edgeBetween(graph, far, right) >= 0 && edgeBetween(graph, far, node) < 0)
            addCycle(graph, {node, left, far, right}, sides);
}

/// Lists the numbers below `count` by their owners.
template <class OwnerOf>
void listByOwner(int owners, int count, OwnerOf ownerOf, std::vector<int>& firsts, std::vector<int>& listed)
{
    firsts.assign(owners + 1, 0);
    for (int index = 0; index < count; ++index)
        ++firsts[ownerOf(index)];
    std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    listed.resize(count);
    for (int index = count; index-- > 0;)
        listed[--firsts[ownerOf(index)]] = index;
}

float floatBelow(double value, float cap)
{
    const auto rounded = static_cast<float>(std::min<double>(value, cap));
    return rounded > value ? std::nextafter(rounded, -cap) : rounded;
}

GroupTable groupedTable(const Dual& dual, const PairFactor& pair, std::span<const char> rowGroups,
                        std::span<const char> columnGroups, float cap)
{
    GroupTable table;
    std::vector<double> least(groupCount * columnGroups.size(), forbidden);
    std::vector<double> costs(columnGroups.size());
    for (Label row = 0; row < sizeOf(rowGroups); ++row) {
        std::ranges::fill(costs, dual.message(pair.firstMessage)[row]);
        dual.graph().tables.addRow(pair.table, row, costs.data());
        double* own = &least[rowGroups[row] * costs.size()];
        std::transform(costs.begin(), costs.end(), own, own, [](double a, double b) { return std::min(a, b); });
    }
    for (int row = 0; row < groupCount; ++row) {
        std::array<double, groupCount> grouped{};
        grouped.fill(forbidden);
        for (Label column = 0; column < sizeOf(costs); ++column)
            grouped[columnGroups[column]] =
                std::min(grouped[columnGroups[column]],
                         least[row * costs.size() + column] + dual.message(pair.secondMessage)[column]);
        std::ranges::transform(grouped, table.rows[row].begin(), [cap](double cost) { return floatBelow(cost, cap); });
    }
    return table;
}

} // namespace

std::vector<CycleSide> shortCycles(const Graph& graph)
{
    std::vector<CycleSide> sides;
    for (int node = 0; node < graph.nodeCount(); ++node)
        if (graph.node(node).degree > tuning::squares::maxDegree)
            return sides;
    for (int node = 0; node < graph.nodeCount(); ++node)
        for (const Link& left : graph.links(node))
            for (const Link& right : graph.links(node))
                if (node < left.neighbour && left.neighbour < right.neighbour)
                    addCyclesAt(graph, node, left.neighbour, right.neighbour, sides);
    return sides;
}

SquareProblem::SquareProblem(const Dual& dual, std::vector<CycleSide> cycleSides, const Limits& limits)
    : pairs(dual.graph().pairs)
    , sides(std::move(cycleSides))
    , labels(dual.nodeCount())
    , nodes(dual.nodeCount())
    , cap(static_cast<float>(tuning::squares::capStrengths * usualStrength(dual.graph())))
{
    const auto nodeAt = [this](int end) { return end % 2 == 0 ? pairs[end / 2].first : pairs[end / 2].second; };
    listByOwner(nodeCount(), 2 * sizeOf(pairs), nodeAt, firstEnds, ends);
    listByOwner(
        sizeOf(pairs), sizeOf(sides), [this](int side) { return sides[side].edge; }, firstSides, edgeSides);

    Sum total(dual.constant);
    Workspace space(dual.graph());
    std::vector<std::vector<char>> groupsOf(nodeCount());
    for (int node = 0; node < nodeCount(); ++node) {
        limits.throwIfReached();
        const std::vector<double> excesses = dual.labelExcesses(node, space);
        Labeling order = indicesBelow(sizeOf(excesses));
        std::ranges::stable_sort(order, {}, [&](Label label) { return excesses[label]; });
        const double least = dual.reparametrizedUnary(node, space.costs());
        total += least;
        labels[node].fill(order[0]);
        nodes[node].fill(cap);
        groupsOf[node].resize(order.size());
        for (int rank = sizeOf(order); rank-- > 0;) {
            const int group = std::min(rank, groupCount - 1);
            groupsOf[node][order[rank]] = static_cast<char>(group);
            labels[node][group] = order[rank];
            nodes[node][group] = std::min(nodes[node][group], floatBelow(space.costs()[order[rank]] - least, cap));
        }
    }
    constant = total.value();
    edges.reserve(pairs.size());
    for (const PairFactor& pair : pairs) {
        limits.throwIfReached();
        edges.push_back(groupedTable(dual, pair, groupsOf[pair.first], groupsOf[pair.second], cap));
    }
}

} // namespace tightrope
