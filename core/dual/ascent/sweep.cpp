#include "core/dual/ascent/sweep.h"

#include "core/dual/ascent/constraint_steps.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

namespace tightrope
{
namespace
{

void sweepBlock(NodeUpdater updater, const Graph& graph, std::span<const int> nodes, bool forward,
                const SweepSettings& settings, Beliefs& beliefs, const Limits& limits)
{
    // The processor fetches ahead by itself only where the nodes lie side by side.
    const int ahead = 4 * sizeOf(nodes) < graph.nodeCount() ? tuning::ascent::prefetchDistance : sizeOf(nodes);
    const auto nodeAt = [&](int step) { return nodes[forward ? step : sizeOf(nodes) - 1 - step]; };
    for (int step = 0; step < sizeOf(nodes); ++step) {
        if (step % nodesPerCheck == nodesPerCheck - 1)
            limits.throwIfReached();
        if (step + ahead < sizeOf(nodes))
            updater.prefetch(nodeAt(step + ahead));
        const int index = nodeAt(step);
        const Node& node = graph.node(index);
        if (forward)
            updater.update(index, node.linksToEarlier(), node.linksToLater(), settings.lambda, nullptr);
        else
            updater.update(index, node.linksToLater(), node.linksToEarlier(), settings.lambda, &beliefs);
        if (settings.afterUpdate)
            settings.afterUpdate(index, forward);
    }
}

void sweepBothWays(Dual& dual, std::span<const int> nodes, const SweepSettings& settings, Beliefs& beliefs,
                   const Limits& limits)
{
    const Graph& graph = dual.graph();
    const NodeUpdater updater(dual, settings.cutoff);
    static const Limits unlimited;
    const auto startOf = [&](int block) {
        return std::partition_point(nodes.begin(), nodes.end(),
                                    [&](int node) { return graph.node(node).block < block; });
    };
    sweepBlocks(graph, sizeOf(nodes) < tuning::ascent::minParallelNodes ? 1 : settings.threads,
                [&](int block, bool forward) {
                    sweepBlock(updater, graph, {startOf(block), startOf(block + 1)}, forward, settings, beliefs,
                               forward && settings.finishesForward ? unlimited : limits);
                });
}

void solveAsOneBlock(Dual& dual, double cutoff, Beliefs& beliefs, const Limits& limits)
{
    std::optional<Labeling> labels = solveAssignmentBlock(dual, limits);
    if (!labels)
        return;
    beliefs.labels = std::move(*labels);
    // The multipliers leave ties at most nodes, though the optimum may have none.
    std::ranges::fill(beliefs.margins, 0);
    const double gap = cutoff - dual.bound();
    Workspace space(dual.graph());
    for (int node = 0; gap > 0 && gap < forbidden && node < dual.nodeCount(); ++node) {
        const double minimum = dual.reparametrizedUnary(node, space.costs());
        for (Label label = 0; label < dual.graph().labelCounts[node]; ++label)
            if (space.costs()[label] - minimum >= gap && label != beliefs.labels[node] && dual.isAlive(node, label))
                dual.forbid(node, label);
    }
}

} // namespace

Ranking rankLabels(const Kernels& kernels, double* belief, int stride)
{
    const Label best = kernels.argmin(belief, stride);
    const double least = std::exchange(belief[best], forbidden);
    const double second = belief[kernels.argmin(belief, stride)];
    belief[best] = least;
    return {best, second == forbidden ? forbidden : second - least};
}

NodeUpdater::NodeUpdater(Dual& dual, double cutoff)
    : m_dual(dual)
    , m_graph(dual.graph())
    , m_space(m_graph)
{
    if (cutoff == forbidden && m_graph.cliqueCount() == 0)
        return;
    const double bound = dual.bound();
    // The best label of each node always stays, so that the bound never passes the cutoff by pruning alone.
    if (bound < cutoff)
        m_gap = cutoff - bound;
    // A node and its clique cancel each other. Beyond this size the rounding error of that would show in the bound.
    m_cliqueFloor = -100 * std::max(1e4, std::abs(bound)) / std::max(1, m_graph.cliqueCount());
}

void NodeUpdater::prefetch(int node) const
{
    const Node& layout = m_graph.node(node);
    const auto fetch = [](const double* values, int count) {
        for (int offset = 0; offset < std::min(count, tuning::ascent::maxPrefetched); offset += 64 / sizeof(double))
            __builtin_prefetch(values + offset);
    };
    fetch(m_dual.message(layout.messages), layout.degree * layout.stride);
    fetch(m_dual.unary(node), layout.stride);
    __builtin_prefetch(m_graph.links(node).data());
}

void NodeUpdater::pull(int node, int link)
{
    m_dual.pulledMessage(node, m_graph.links(node)[link], m_dual.message(m_graph.node(node).message(link)),
                         m_space.scratch());
}

void NodeUpdater::spread(int node, IndexRange links, double weight)
{
    const double minimum = m_dual.reparametrizedUnary(node, m_space.costs());
    m_dual.kernels().scatter(m_dual.rows(node), m_space.costs(), {links.begin, links.end, weight, minimum, forbidden});
    m_dual.nodeMinima[node] = minimum;
}

void NodeUpdater::update(int node, IndexRange incoming, IndexRange outgoing, double lambda, Beliefs* beliefs)
{
    const Node& layout = m_graph.node(node);
    const Kernels& kernels = m_dual.kernels();
    const NodeRows rows{m_dual.unary(node), m_dual.message(layout.messages), layout.degree, layout.stride};
    const Link* links = m_graph.links(node).data();
    for (int link = incoming.begin; link < incoming.end; ++link)
        m_dual.pulledMessage(node, links[link], m_dual.message(layout.message(link)), m_space.scratch());

    double* belief = m_space.costs();
    const bool inCliques = layout.memberships > 0;
    if (inCliques)
        pullCliques(node);
    double minimum = inCliques ? m_dual.reparametrizedUnary(node, belief) : kernels.gather(rows, belief);
    if (beliefs) {
        const Ranking ranking = rankLabels(kernels, belief, layout.stride);
        beliefs->labels[node] = ranking.best;
        beliefs->margins[node] = ranking.margin;
    }

    const double shares = std::max(outgoing.size(), layout.degree - outgoing.size()) + lambda;
    const double cliqueShare = inCliques ? 0.5 : 0;
    kernels.scatter(rows, belief,
                    {outgoing.begin, outgoing.end, (1 - cliqueShare) / std::max(1.0, shares), minimum, m_gap});
    if (inCliques)
        minimum += spreadToCliques(node, belief, minimum, cliqueShare / (1 + lambda));
    m_dual.nodeMinima[node] = minimum;
}

void NodeUpdater::pullCliques(int node)
{
    for (const int index : m_graph.memberships(node)) {
        const Member& member = m_graph.members[index];
        m_dual.cliqueMessages[index] =
            m_dual.isAlive(node, member.label) ? m_dual.cliqueMinimum(member.clique, index) : forbidden;
    }
}

// Beliefs go out measured from halfway between the two best labels: the best label bids for its cliques, and the
// node's minimum rises by what they lose. Returns that rise.
double NodeUpdater::spreadToCliques(int node, const double* belief, double minimum, double weight)
{
    const auto memberships = m_graph.memberships(node);
    const auto labelAt = [&](int position) { return m_graph.members[memberships[position]].label; };
    const Ranking ranking = rankLabels(m_dual.kernels(), m_space.costs(), m_graph.node(node).stride);
    const bool decided = ranking.margin >= m_gap && minimum < forbidden;
    double bid = 0;
    bool bidding = false;
    for (const int member : memberships) {
        if (m_graph.members[member].label != ranking.best)
            continue;
        if (decided) {
            excludeRivals(member);
            continue;
        }
        const double room = std::max(0.0, m_dual.cliqueMessages[member] - m_cliqueFloor) / weight;
        bid = std::min(bidding ? bid : ranking.margin / 2, room);
        bidding = true;
    }
    if (minimum == forbidden)
        bid = 0;
    for (int begin = 0, end = 0; begin < sizeOf(memberships); begin = end) {
        const Label label = labelAt(begin);
        while (end < sizeOf(memberships) && labelAt(end) == label)
            ++end;
        const double share =
            m_dual.isAlive(node, label) ? weight * (belief[label] - minimum - bid) / (end - begin) : forbidden;
        for (int position = begin; position < end; ++position)
            m_dual.cliqueMessages[memberships[position]] += share;
    }
    return weight * bid;
}

void NodeUpdater::excludeRivals(int member)
{
    const IndexRange clique = m_graph.clique(m_graph.members[member].clique);
    for (int rival = clique.begin; rival < clique.end; ++rival)
        if (rival != member && m_dual.cliqueMessages[rival] < forbidden)
            m_dual.forbid(m_graph.members[rival].node, m_graph.members[rival].label);
}

void iterate(Dual& dual, std::span<const int> nodes, const SweepSettings& settings, Beliefs& beliefs,
             const Limits& limits)
{
    if (!settings.finishesForward)
        limits.throwIfReached();
    const Graph& graph = dual.graph();
    const double witnessBefore = dual.witness.empty() ? forbidden : dual.energy(dual.witness);
    if (graph.isTightened && !graph.linear.empty())
        priceLinearFactors(dual);
    if (graph.isAssignment() && settings.lambda == 0)
        solveAsOneBlock(dual, settings.cutoff, beliefs, limits);
    else
        sweepBothWays(dual, nodes, settings, beliefs, limits);
    if (witnessBefore == forbidden)
        return;
    dual.checkWitness(dual.bound(), "message passing");
    if (witnessBefore + 1e-6 + 1e-9 * std::abs(witnessBefore) < settings.cutoff
        && dual.energy(dual.witness) == forbidden)
        throw std::logic_error("pruning a label has excluded the known optimum");
}

void sweepBlocks(const Graph& graph, int threads, const std::function<void(int, bool)>& sweep)
{
    const int seam = graph.blockCount() - 1;
    if (seam > 0)
        parallelFor(seam, threads, [&](int block) { sweep(block, true); });
    sweep(seam, true);
    sweep(seam, false);
    if (seam > 0)
        parallelFor(seam, threads, [&](int block) { sweep(block, false); });
}

void shareUnaries(Dual& dual)
{
    NodeUpdater updater(dual);
    for (int node = 0; node < dual.nodeCount(); ++node) {
        const int degree = dual.graph().node(node).degree;
        updater.spread(node, {0, degree}, 1.0 / (degree + 1));
    }
}

} // namespace tightrope
