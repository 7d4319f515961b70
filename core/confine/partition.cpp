#include "core/confine/partition.h"

#include "core/support/limits.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr Label tied = -1;

Label strictMinimum(const Kernels& kernels, double* costs, int stride)
{
    const Ranking ranking = rankLabels(kernels, costs, stride);
    return costs[ranking.best] < forbidden && ranking.margin > tuning::rounds::tieMargin ? ranking.best : tied;
}

bool agreesWithCliques(const Dual& dual, int node, Label label)
{
    const auto memberships = dual.graph().memberships(node);
    const double margin =
        memberships.empty() || dual.aliveCount(node) > 1 ? tuning::rounds::tieMargin : -tuning::rounds::tieMargin;
    return std::all_of(memberships.begin(), memberships.end(), [&](int index) {
        const Member& member = dual.graph().members[index];
        const double lead = dual.cliqueMinimum(member.clique, index) - dual.cliqueMessages[index];
        return (member.label == label ? lead : -lead) > margin;
    });
}

/// The members that keep a clique above what was counted for it: its minimum over the members outside `hard`,
/// unless one inside is chosen.
Violation cliqueViolation(const Dual& dual, int clique, const Flags& hard, const Labeling& labeling, double noise)
{
    const Graph& graph = dual.graph();
    Violation nodes;
    double cost = 0;
    double counted = 0;
    int cheapest = -1;
    for (int index = graph.clique(clique).begin; index < graph.clique(clique).end; ++index) {
        const Member& member = graph.members[index];
        if (labeling[member.node] == member.label) {
            nodes.push_back(member.node);
            cost = dual.cliqueMessages[index];
        }
        if (!hard[member.node] && dual.cliqueMessages[index] < counted) {
            counted = dual.cliqueMessages[index];
            cheapest = member.node;
        }
    }
    if (nodes.size() > 1)
        return nodes;
    if ((!nodes.empty() && hard[nodes[0]]) || cost - counted <= noise)
        return {};
    if (cheapest >= 0)
        nodes.push_back(cheapest);
    return nodes;
}

Flags conflictsWithConstraints(const Dual& dual, const Labeling& labeling, double noise)
{
    const Graph& graph = dual.graph();
    Flags conflicted(graph.nodeCount());
    const Flags none(graph.nodeCount());
    for (int clique = 0; clique < graph.cliqueCount(); ++clique)
        for (const int node : cliqueViolation(dual, clique, none, labeling, noise))
            conflicted[node] = true;
    for (int index = 0; index < sizeOf(graph.linear); ++index)
        if (dual.linearCost(index, labeling) > noise)
            for (const int node : graph.linear[index].scope)
                conflicted[node] = true;
    return conflicted;
}

void flagConflictedTables(const Dual& dual, const Labeling& labeling, int node, int firstLink, double noise,
                          Flags& conflicted)
{
    const Graph& graph = dual.graph();
    for (int link = firstLink; link < graph.node(node).degree; ++link) {
        if (dual.reparametrizedCost(node, link, labeling) > noise) {
            conflicted[node] = true;
            graph.forOthers(node, graph.links(node)[link], [&](int other) { conflicted[other] = true; });
        }
    }
}

} // namespace

// A factor has one best entry exactly when each of its min-marginals has one best label.
Partition strictPartition(const Dual& dual, const Limits& limits)
{
    const Graph& graph = dual.graph();
    Partition partition{Flags(graph.nodeCount()), Labeling(graph.nodeCount())};
    Workspace space(graph);
    for (int node = 0; node < graph.nodeCount(); ++node) {
        if (node % nodesPerCheck == 0)
            limits.throwIfReached();
        const Node& layout = graph.node(node);
        dual.reparametrizedUnary(node, space.costs());
        partition.labels[node] = dual.kernels().argmin(space.costs(), layout.stride);
        const Label label = strictMinimum(dual.kernels(), space.costs(), layout.stride);
        if (label == tied || !agreesWithCliques(dual, node, label))
            partition.hard[node] = true;
        for (int link = 0; link < layout.degree; ++link) {
            dual.minMarginal(node, link, space.pulled(), space.scratch());
            const Label preferred = strictMinimum(dual.kernels(), space.pulled(), layout.stride);
            if (preferred != label)
                partition.hard[node] = true;
            if (preferred == tied)
                graph.forOthers(node, graph.links(node)[link], [&](int other) { partition.hard[other] = true; });
        }
    }
    partition.doubts = partition.hard;
    return partition;
}

Flags conflictedNodes(const Dual& dual, const Labeling& labeling, double noise)
{
    Flags conflicted = conflictsWithConstraints(dual, labeling, noise);
    for (int node = 0; node < dual.nodeCount(); ++node)
        flagConflictedTables(dual, labeling, node, dual.graph().node(node).earlierEnd, noise, conflicted);
    return conflicted;
}

Flags unprovedNodes(const Dual& dual, const Labeling& labeling, std::span<const int> nodes, double noise)
{
    Flags unproved = conflictsWithConstraints(dual, labeling, noise);
    Workspace space(dual.graph());
    for (const int node : nodes) {
        const double least = dual.reparametrizedUnary(node, space.costs());
        if (!(space.costs()[labeling[node]] - least <= noise))
            unproved[node] = true;
        const int firstLink = sizeOf(nodes) < dual.nodeCount() ? 0 : dual.graph().node(node).earlierEnd;
        flagConflictedTables(dual, labeling, node, firstLink, noise, unproved);
    }
    return unproved;
}

Flags unsettledNodes(const Dual& dual, const Beliefs& beliefs)
{
    Flags unsettled = conflictedNodes(dual, beliefs.labels, tuning::rounds::tieMargin);
    for (int node = 0; node < dual.nodeCount(); ++node)
        if (beliefs.margins[node] <= tuning::rounds::tieMargin)
            unsettled[node] = true;
    return unsettled;
}

double boundOutside(const Dual& dual, const Flags& hard)
{
    const Graph& graph = dual.graph();
    Sum bound;
    bound += dual.constant;
    for (int node = 0; node < graph.nodeCount(); ++node)
        if (!hard[node])
            bound += dual.nodeMinima[node];
    for (int clique = 0; clique < graph.cliqueCount(); ++clique) {
        const auto members = std::span(graph.members).subspan(graph.clique(clique).begin, graph.clique(clique).size());
        if (std::none_of(members.begin(), members.end(), [&](const Member& member) {
                return hard[member.node] && dual.isAlive(member.node, member.label);
            }))
            bound += dual.cliqueMinimum(clique);
    }
    return bound.value();
}

std::vector<Violation> boundaryViolations(const Dual& dual, const Flags& hard, const Labeling& labeling, double noise)
{
    const Graph& graph = dual.graph();
    std::vector<Violation> violations;
    for (const int node : flaggedIndices(hard)) {
        for (int link = 0; link < graph.node(node).degree; ++link) {
            bool crosses = false;
            bool seen = false;
            graph.forOthers(node, graph.links(node)[link], [&](int other) {
                crosses = crosses || !hard[other];
                seen = seen || (hard[other] && other < node);
            });
            if (!crosses || seen || dual.reparametrizedCost(node, link, labeling) <= noise)
                continue;
            violations.push_back({node});
            graph.forOthers(node, graph.links(node)[link], [&](int other) { violations.back().push_back(other); });
        }
    }
    for (int clique = 0; clique < graph.cliqueCount(); ++clique)
        if (Violation nodes = cliqueViolation(dual, clique, hard, labeling, noise); !nodes.empty())
            violations.push_back(std::move(nodes));
    for (int index = 0; index < sizeOf(graph.linear); ++index)
        if (const std::vector<int>& scope = graph.linear[index].scope;
            !std::ranges::all_of(scope, [&](int node) { return hard[node]; })
            && dual.linearCost(index, labeling) > noise)
            violations.push_back(scope);
    return violations;
}

std::vector<Violation> overlapViolations(const Partition& partition, const Labeling& labeling)
{
    std::vector<Violation> violations;
    for (int node = 0; node < sizeOf(labeling); ++node)
        if (!partition.hard[node] && labeling[node] != partition.labels[node])
            violations.push_back({node});
    return violations;
}

} // namespace tightrope
