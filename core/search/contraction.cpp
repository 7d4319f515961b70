#include "core/search/contraction.h"

#include "core/dual/storage/from_model.h"
#include "core/dual/storage/to_model.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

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

Subproblem substitute(const Model& model, const std::vector<Reduction::Follower>& sources, Reduction reduction,
                      const Kernels& kernels, const Limits& limits)
{
    Model contracted;
    for (int node = 0; node < reduction.nodeCount(); ++node)
        contracted.addVariable(sizeOf(reduction.labelsOf(node)));
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        limits.throwIfReached();
        std::vector<int> scope;
        for (const int node : model.scope(factor))
            if (std::ranges::count(scope, sources[node].leader) == 0)
                scope.push_back(sources[node].leader);
        const Shape shape = contracted.shapeOf(scope);
        std::vector<double> costs;
        Labeling labels(scope.size());
        Labeling own;
        do {
            own.clear();
            for (const int node : model.scope(factor))
                own.push_back(
                    sources[node].labels[labels[std::ranges::find(scope, sources[node].leader) - scope.begin()]]);
            costs.push_back(model.function(factor)(own));
        } while (nextTuple(labels, shape));
        contracted.addFactor({shape, DenseCosts{std::move(costs)}}, scope);
    }
    return Subproblem{makeDual(contracted, {}, {.kernels = &kernels, .tighten = true}, limits), std::move(reduction)};
}

// The table that ties two nodes is substituted like any other, so a label without a partner keeps its high cost.
std::optional<Subproblem> contract(const Dual& problem, double cutoff, const Limits& limits)
{
    const Graph& graph = problem.graph();
    if (const double entries = expandedEntries(graph);
        entries > tuning::contraction::maxEntries || !limits.canAllocate(tuning::contraction::bytesPerEntry * entries))
        return std::nullopt;
    const double gap = cutoff - problem.bound();
    Reduction reduction;
    // A leader counts as its own follower here.
    std::vector<Reduction::Follower> sources(graph.nodeCount(), {-1, -1, {}});
    for (int leader = 0; leader < graph.nodeCount(); ++leader) {
        if (sources[leader].leader >= 0)
            continue;
        sources[leader] = {leader, reduction.nodeCount(), indicesBelow(graph.labelCounts[leader])};
        reduction.addNode(leader, sources[leader].labels);
        for (std::vector<int> group{leader}; !group.empty();) {
            limits.throwIfReached();
            const int node = group.back();
            group.pop_back();
            for (int index = 0; index < graph.node(node).degree; ++index) {
                const Link& link = graph.links(node)[index];
                // A follower with fewer labels would make the tables that it sits in larger.
                if (!link.isPair() || sources[link.neighbour].leader >= 0
                    || graph.labelCounts[link.neighbour] < graph.labelCounts[leader])
                    continue;
                const Labeling partners = partnersOf(problem, node, index, gap);
                if (partners.empty())
                    continue;
                sources[link.neighbour] = {link.neighbour, sources[node].leader, sources[node].labels};
                for (Label& label : sources[link.neighbour].labels)
                    label = partners[label];
                reduction.followers.push_back(sources[link.neighbour]);
                group.push_back(link.neighbour);
            }
        }
    }
    if (reduction.nodeCount() >= (1 - tuning::contraction::leastShare) * graph.nodeCount())
        return std::nullopt;

    return substitute(toModel(problem, false, limits), sources, std::move(reduction), problem.kernels(), limits);
}

} // namespace tightrope
