#include "core/exact/heuristics.h"

#include "core/dual/storage/subproblem.h"
#include "core/dual/storage/to_model.h"
#include "core/exact/branch_and_bound.h"
#include "core/support/limits.h"
#include "core/support/random.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

constexpr int maxMiniBucketNodes = 2000;
constexpr double maxMiniBucketEntries = 4e6;
constexpr int settlingIterations = 20;

/// Grown at random from a random node, and sorted.
std::vector<int> randomRegion(const Graph& graph, int size, Random& random)
{
    Flags reached(graph.nodeCount());
    std::vector<int> frontier{random.below(graph.nodeCount())};
    reached[frontier[0]] = true;
    std::vector<int> region;
    while (sizeOf(region) < size && !frontier.empty()) {
        region.push_back(std::exchange(frontier[random.below(sizeOf(frontier))], frontier.back()));
        frontier.pop_back();
        graph.forNeighbours(region.back(), [&](int neighbour) {
            if (!std::exchange(reached[neighbour], true))
                frontier.push_back(neighbour);
        });
    }
    std::sort(region.begin(), region.end());
    return region;
}

} // namespace

double boundByMiniBuckets(const Dual& dual, Goal& goal, double budget, const Limits& limits)
{
    const auto& highOrder = dual.graph().highOrder;
    const bool hasWideFactor = std::any_of(highOrder.begin(), highOrder.end(), [](const HighOrderFactor& factor) {
        return entryCount(factor.function->shape()) > maxMiniBucketEntries;
    });
    if (dual.nodeCount() > maxMiniBucketNodes || hasWideFactor)
        return -forbidden;
    try {
        Dual settled = dual;
        Beliefs beliefs(dual.nodeCount());
        for (int iteration = 0; iteration < settlingIterations; ++iteration)
            iterate(settled, dual.graph().sweepOrder(), {.cutoff = goal.cutoff}, beliefs, limits);
        const Subproblem rest = cutOut(settled, indicesBelow(dual.nodeCount()));
        const Graph& graph = rest.dual.graph();
        const auto plan = planElimination(graph, forbidden, limits);
        if (!plan)
            return -forbidden;
        // On a dense graph, a bucket falls into about as many mini-buckets as the node has neighbours.
        const double tables = std::max(graph.nodeCount(), (sizeOf(graph.pairs) + sizeOf(graph.highOrder)) / 4) + 1;
        const double entries = std::min(maxMiniBucketEntries, budget / (8 * graph.maxStride())) / tables;
        const Elimination result = eliminate(toModel(rest.dual, true), plan->order, limits, entries);
        Labeling labeling(dual.nodeCount());
        rest.embedding.lift(result.labeling, labeling);
        goal.offer(labeling, dual.energy(labeling));
        return result.lowerBound + dual.constant;
    } catch (const Stopped&) {
        return -forbidden;
    }
}

// The region grows while its searches finish, and shrinks when they do not.
void searchNeighbourhoods(const Dual& dual, Goal& goal, double budget, WorkMeter& meter, const Limits& limits)
{
    if (goal.energy == forbidden || dual.nodeCount() == 0)
        return;
    Random random(static_cast<std::uint64_t>(budget));
    const double workPerNode = dual.graph().work() / dual.nodeCount();
    const double regionBudget = budget / 100;
    double size = 6;
    for (double spent = 0; spent < budget && !limits.reached();) {
        const Subproblem region =
            conditionOn(dual, randomRegion(dual.graph(), static_cast<int>(size), random), goal.labeling);
        const Labeling start = region.embedding.project(goal.labeling);
        Goal local{forbidden, goal.slack};
        local.offer(start, region.dual.energy(start));
        local.onImproved = [&](const Labeling& labels, double) {
            Labeling labeling = goal.labeling;
            region.embedding.lift(labels, labeling);
            goal.offer(labeling, dual.energy(labeling));
        };
        BranchAndBound search(region.dual.nodeCount(), regionBudget, true, meter, limits);
        const bool finished = search.run(region.dual, local) == forbidden;
        spent += search.work() + 3 * size * workPerNode + dual.nodeCount();
        size = std::clamp(size * (finished ? 1.05 : 0.85), 2.0, std::max(2.0, 0.8 * dual.nodeCount()));
    }
}

} // namespace tightrope
