#include "core/search/contraction.h"

#include "core/dual/storage/from_model.h"
#include "core/dual/storage/to_model.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

/// Fewer are not worth the loss of the messages.
constexpr double leastShare = 0.1;
constexpr double maxEntries = 2e7;
/// The tables are written out before and after, and the new dual keeps each both ways round.
constexpr double bytesPerEntry = 40;

/// For each of the node's labels, the neighbour's one label with which their table costs less than `gap`, with and
/// without its messages; any label if there is none. Empty if there are ever two.
Labeling partnersOf(const Dual& dual, int node, int index, double gap)
{
    const Graph& graph = dual.graph();
    const Link& link = graph.links(node)[index];
    const double* own = dual.message(graph.node(node).message(index));
    Labeling partners;
    for (Label label = 0; label < graph.labelCounts[node]; ++label) {
        Label only = -1;
        for (Label other = 0; other < graph.labelCounts[link.neighbour]; ++other) {
            const double cost = graph.tables.at(link.side, other, label);
            const bool isOut = cost == forbidden
                || (cost >= gap && cost + own[label] + dual.message(link.neighbourMessage)[other] >= gap);
            if (!isOut && std::exchange(only, other) >= 0)
                return {};
        }
        partners.push_back(std::max(only, 0));
    }
    return partners;
}

} // namespace

// The table that ties two nodes is substituted like any other, so a label without a partner keeps its high cost.
std::optional<Contraction> Contraction::of(const Dual& problem, double cutoff, const Limits& limits)
{
    const Graph& graph = problem.graph();
    if (const double entries = expandedEntries(graph);
        entries > maxEntries || !limits.canAllocate(bytesPerEntry * entries))
        return std::nullopt;
    const double gap = cutoff - problem.bound();
    Contraction result;
    std::vector<Source>& sources = result.m_sources = std::vector<Source>(graph.nodeCount(), {-1, {}});
    Model contracted;
    for (int leader = 0; leader < graph.nodeCount(); ++leader) {
        if (sources[leader].node >= 0)
            continue;
        result.m_kept.push_back(leader);
        sources[leader] = {contracted.addVariable(graph.labelCounts[leader]), indicesBelow(graph.labelCounts[leader])};
        for (std::vector<int> group{leader}; !group.empty();) {
            limits.throwIfReached();
            const int node = group.back();
            group.pop_back();
            for (int index = 0; index < graph.node(node).degree; ++index) {
                const Link& link = graph.links(node)[index];
                // A follower with fewer labels would make the tables that it sits in larger.
                if (!link.isPair() || sources[link.neighbour].node >= 0
                    || graph.labelCounts[link.neighbour] < graph.labelCounts[leader])
                    continue;
                const Labeling partners = partnersOf(problem, node, index, gap);
                if (partners.empty())
                    continue;
                sources[link.neighbour] = sources[node];
                for (Label& label : sources[link.neighbour].labels)
                    label = partners[label];
                group.push_back(link.neighbour);
            }
        }
    }
    if (contracted.variableCount() >= (1 - leastShare) * graph.nodeCount())
        return std::nullopt;

    const Model model = toModel(problem, false, limits);
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        limits.throwIfReached();
        std::vector<int> scope;
        for (const int node : model.scope(factor))
            if (std::ranges::count(scope, sources[node].node) == 0)
                scope.push_back(sources[node].node);
        const Shape shape = contracted.shapeOf(scope);
        std::vector<double> costs;
        Labeling labels(scope.size());
        Labeling own;
        do {
            own.clear();
            for (const int node : model.scope(factor))
                own.push_back(
                    sources[node].labels[labels[std::ranges::find(scope, sources[node].node) - scope.begin()]]);
            costs.push_back(model.function(factor)(own));
        } while (nextTuple(labels, shape));
        contracted.addFactor({shape, DenseCosts{std::move(costs)}}, scope);
    }
    result.m_dual = makeDual(contracted, {}, {.kernels = &problem.kernels(), .tighten = true}, limits);
    return result;
}

Labeling Contraction::lift(const Labeling& labeling) const
{
    Labeling whole;
    for (const Source& source : m_sources)
        whole.push_back(source.labels[labeling[source.node]]);
    return whole;
}

Labeling Contraction::project(const Labeling& whole) const
{
    Labeling labeling;
    for (int node = 0; node < sizeOf(m_kept) && !whole.empty(); ++node)
        labeling.push_back(whole[m_kept[node]]);
    return labeling;
}

} // namespace tightrope
