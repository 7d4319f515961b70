#include "core/search/constraints/one_hot.h"

#include "core/dual/storage/to_model.h"
#include "core/search/contraction.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace tightrope
{

namespace
{

/// For each node, the sorted others with which it need never be one. Each repair takes a one away, so repairs end.
std::vector<std::vector<int>> needlessPairs(const Dual& problem)
{
    const Graph& graph = problem.graph();
    std::vector<std::vector<int>> rivals(graph.nodeCount());
    for (int node = 0; node < graph.nodeCount(); ++node) {
        // What zero saves over one in a table, given the neighbour's label.
        const auto saving = [&](const Link& link, Label other) {
            const double atZero = graph.tables.at(link.side, other, 0);
            return atZero < forbidden ? graph.tables.at(link.side, other, 1) - atZero : -forbidden;
        };
        const auto leastSaving = [&](const Link& link) { return std::min(saving(link, 0), saving(link, 1)); };
        Sum sure(problem.unary(node)[1]);
        sure += -problem.unary(node)[0];
        for (const Link& link : graph.links(node))
            sure += leastSaving(link);
        for (const Link& link : graph.links(node)) {
            const double penalty = saving(link, 1);
            if (std::isfinite(sure.value()) && penalty < forbidden && penalty > saving(link, 0)
                && (sure + -leastSaving(link) + penalty).value() >= 0) {
                rivals[node].push_back(link.neighbour);
                rivals[link.neighbour].push_back(node);
            }
        }
    }
    for (std::vector<int>& own : rivals) {
        std::ranges::sort(own);
        own.erase(std::unique(own.begin(), own.end()), own.end());
    }
    return rivals;
}

} // namespace

std::optional<Subproblem> mergeOneHotGroups(const Dual& problem, const Limits& limits)
{
    const Graph& graph = problem.graph();
    if (!graph.highOrder.empty() || !graph.members.empty() || !graph.linear.empty()
        || std::ranges::count(graph.labelCounts, 2) < graph.nodeCount())
        return std::nullopt;
    const std::vector<std::vector<int>> rivals = needlessPairs(problem);
    Reduction reduction;
    std::vector<Reduction::Follower> sources(graph.nodeCount(), {-1, -1, {}});
    for (int leader = 0; leader < graph.nodeCount(); ++leader) {
        if (sources[leader].leader >= 0)
            continue;
        std::vector<int> group{leader};
        for (const int other : rivals[leader])
            if (sources[other].leader < 0 && std::ranges::includes(rivals[other], group))
                group.push_back(other);
        // Label 0 sets none of them.
        for (int position = 0; position < sizeOf(group); ++position) {
            Reduction::Follower& source =
                sources[group[position]] = {group[position], reduction.nodeCount(), Labeling(group.size() + 1)};
            source.labels[position + 1] = 1;
            if (position > 0)
                reduction.followers.push_back(source);
        }
        reduction.addNode(leader, sources[leader].labels);
    }
    const auto labels = static_cast<double>(reduction.labels.size());
    const double entries = sizeOf(graph.pairs) * std::pow(labels / reduction.nodeCount(), 2);
    if (reduction.nodeCount() > tuning::contraction::mostOneHotShare * graph.nodeCount()
        || entries > tuning::contraction::maxEntries)
        return std::nullopt;
    Model model = toModel(problem, false, limits);
    const int notBoth = model.addFunction({{2, 2}, DenseCosts{{0, 0, 0, forbidden}}});
    for (int node = 0; node < graph.nodeCount(); ++node)
        for (const int other : rivals[node])
            if (node < other)
                model.addFactor(notBoth, std::array{node, other});
    return substitute(model, sources, std::move(reduction), problem.kernels(), limits);
}

} // namespace tightrope
