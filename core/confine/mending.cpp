#include "core/confine/mending.h"

#include "core/confine/confinement.h"
#include "core/confine/hard_part.h"
#include "core/confine/shortcut_rules.h"
#include "core/dual/ascent/momentum.h"
#include "core/dual/labelings/rounding.h"
#include "core/dual/storage/structure.h"
#include "core/support/tuning.h"

namespace tightrope
{
namespace
{

/// The doubts with a margin. The last few lie where a change has far to travel, so theirs is widest.
std::vector<int> nodesToMend(const Graph& graph, Flags doubts)
{
    using namespace tuning::mending;
    std::vector<int> nodes;
    for (int steps = 0; steps < maxMargin && (steps < usualMargin || sizeOf(nodes) < fewNodes * graph.nodeCount());
         ++steps) {
        dilate(graph, doubts, 1);
        std::vector<int> wider = flaggedIndices(doubts);
        if (steps > 0 && sizeOf(wider) > manyNodes * graph.nodeCount())
            break;
        nodes = std::move(wider);
    }
    std::ranges::stable_sort(nodes, {}, [&](int node) { return graph.node(node).block; });
    return nodes;
}

void sweepLocally(RunState& run, std::span<const int> nodes)
{
    using namespace tuning::mending;
    const double share = 1.0 * sizeOf(nodes) / run.dual.nodeCount();
    const int count = std::clamp(static_cast<int>(iterationsPerStep / share), 2, maxSweepsPerStep);
    std::optional<Momentum> momentum;
    if (run.strategy.shortcuts.momentum && count > 3)
        momentum.emplace(run.dual, nodes);
    for (int done = 1; done <= count; ++done) {
        if (momentum && done > 1 && done < count)
            momentum->push(overshoot);
        iterate(run.dual, nodes, {.threads = run.strategy.threads}, run.beliefs, run.limits);
    }
    run.reporter.addWork(count * share * run.dual.graph().work());
    run.progress.raiseBound(run.dual.bound());
}

void roundLocally(RunState& run, std::span<const int> nodes)
{
    Labeling labeling = run.progress.labeling();
    for (const int node : nodes)
        labeling[node] = run.beliefs.labels[node];
    roundLabels(run.dual, nodes, labeling);
    polishLabels(run.dual, nodes, labeling, 2);
    run.offerFused(std::move(labeling));
}

} // namespace

bool mendWarmStart(RunState& run, const std::vector<Cycle>& cycles)
{
    using namespace tuning::mending;
    const Graph& graph = run.dual.graph();
    Progress& progress = run.progress;
    if (progress.energy() == forbidden || graph.isAssignment() || run.isLedByConstraints())
        return false;
    run.reporter.startPhase(Phase::Dual);
    progress.raiseBound(run.dual.bound());
    // A proof may leave a gap, of nearly 1 under whole costs. What is small beside that is no reason for doubt.
    const double noise = std::max(tuning::rounds::tieMargin, noiseShare * (progress.energy() - progress.cutoff()));
    Flags doubts = unprovedNodes(run.dual, progress.labeling(), graph.sweepOrder(), noise);

    for (int step = 0; step < std::min(maxSteps, run.strategy.maxIterations) && !progress.isDone(); ++step) {
        const double gap = progress.energy() - run.dual.bound();
        const std::vector<int> nodes = nodesToMend(graph, doubts);
        if (nodes.empty() || sizeOf(nodes) > tooManyNodes * graph.nodeCount())
            return false;
        sweepLocally(run, nodes);
        roundLocally(run, nodes);
        doubts = unprovedNodes(run.dual, progress.labeling(), nodes, noise);
        run.reporter.setPartition(doubts);
        run.reporter.endIterations(1);
        const bool areFew = std::ranges::count(doubts, 1) <= fewDoubts;
        if (progress.energy() - run.dual.bound() > (areFew ? stallShareOfFew : stallShare) * gap)
            break;
    }
    if (progress.isDone()) {
        if (progress.isProved())
            run.reporter.setPartition(Flags(graph.nodeCount()));
        return true;
    }
    Partition partition{doubts, progress.labeling()};
    dilate(graph, partition.hard, searchMargin);
    ShortcutRules rules(run);
    HardPart hardPart(run, searchIterations * graph.work() + tuning::rounds::minSearchBudget, cycles);
    return confine(run, rules, hardPart, std::move(partition));
}

} // namespace tightrope
