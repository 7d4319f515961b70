#include "core/search/buckets/elimination.h"

#include "core/search/buckets/elimination_graph.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/random.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <mutex>
#include <utility>

namespace tightrope
{
namespace
{

/// Eliminates the node, and adds that to the plan under the node's `name`.
void takeStep(EliminationGraph& graph, int node, int name, EliminationPlan& plan)
{
    const double entries = graph.entries(node);
    plan.work += 1500 + entries * (5 + 2.5 * graph.labelCount(node));
    plan.bytes += entries * sizeof(double);
    plan.order.push_back(name);
    graph.eliminate(node);
}

/// Completes a plan by always taking the node that joins the fewest pairs, times its bias, and of those the smallest
/// table. Returns false once the plan's work passes `maxWork`, or at a limit.
bool finishByMinFill(EliminationGraph& graph, std::span<const int> names, const std::vector<double>& biases,
                     double maxWork, const Limits& limits, EliminationPlan& plan)
{
    std::vector<std::pair<double, double>> scores(graph.nodeCount());
    const auto score = [&](int node) {
        const double entries = graph.entries(node);
        scores[node] = {entries > maxWork ? forbidden : graph.fill(node) * biases[node], entries};
    };
    std::vector<int> remaining = indicesBelow(graph.nodeCount());
    std::ranges::for_each(remaining, score);
    while (!remaining.empty()) {
        const auto next = std::ranges::min_element(remaining, {}, [&](int node) { return scores[node]; });
        const int node = std::exchange(*next, remaining.back());
        remaining.pop_back();
        graph.work += 100 + 2.0 * sizeOf(remaining);
        takeStep(graph, node, names[node], plan);
        if (plan.work > maxWork || (remaining.size() % 16 == 15 && limits.reached()))
            return false;
        graph.forAffected(node, scores[node].first > 0, score);
    }
    return true;
}

/// Keeps the subtrees of `known` whose tables stay below a random size, and plans the rest anew with random biases.
/// Returns the work.
double vary(EliminationGraph graph, EliminationPlan& known, Random& random, const Limits& limits)
{
    const double largestKept = std::pow(known.work, random.uniform(0.3, 1));
    EliminationPlan plan;
    std::vector<int> rest;
    Flags waits(graph.nodeCount());
    for (const int node : known.order) {
        if (!waits[node] && graph.entries(node) <= largestKept && !random.chance(tuning::buckets::replanningChance)) {
            takeStep(graph, node, node, plan);
            continue;
        }
        rest.push_back(node);
        graph.forNeighbours(node, [&](int neighbour) { waits[neighbour] = true; });
    }
    EliminationGraph core(graph, rest);
    const double largest = random.uniform(1, tuning::buckets::largestBias);
    std::vector<double> biases(rest.size());
    std::ranges::generate(biases, [&] { return random.uniform(1, largest); });
    if (finishByMinFill(core, rest, biases, known.work, limits, plan))
        known = std::move(plan);
    return core.work + 1e4;
}

} // namespace

std::optional<EliminationPlan> planElimination(const Graph& graph, double maxWork, const Limits& limits)
{

    if (graph.nodeCount() > EliminationGraph::maxNodes || !graph.linear.empty())
        return std::nullopt;
    EliminationGraph joined(graph);
    const std::vector biases(graph.nodeCount(), 1.0);
    EliminationPlan plan;
    if (!finishByMinFill(joined, indicesBelow(graph.nodeCount()), biases, maxWork, limits, plan))
        return std::nullopt;
    plan.planningWork = joined.work;
    return plan;
}

std::optional<EliminationPlan> planCarefully(const Graph& graph, std::span<const int> hint, double budget,
                                             const Limits& limits, int threads)
{
    std::optional<EliminationPlan> best = planElimination(graph, forbidden, limits);
    if (!best)
        return best;
    const EliminationGraph start(graph);
    double work = best->planningWork;
    EliminationGraph joined = start;
    EliminationPlan hinted;
    for (const int node : hint)
        takeStep(joined, node, node, hinted);
    if (sizeOf(hint) == graph.nodeCount() && hinted.work < best->work)
        best = std::move(hinted);
    std::mutex mutex;
    parallelFor(threads, threads, [&](int thread) {
        Random random(static_cast<std::uint64_t>(budget) + thread);
        for (std::unique_lock lock(mutex); work < budget && !limits.reached();) {
            EliminationPlan plan = *best;
            lock.unlock();
            const double spent = vary(start, plan, random, limits);
            lock.lock();
            work += spent;
            if (plan.work < best->work)
                best = std::move(plan);
        }
    });
    best->planningWork = work;
    return best;
}

} // namespace tightrope
