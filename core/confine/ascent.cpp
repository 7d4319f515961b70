#include "core/confine/ascent.h"

#include "core/confine/first_labeling.h"
#include "core/confine/partition.h"
#include "core/confine/update_report.h"
#include "core/dual/ascent/momentum.h"
#include "core/dual/flow/convex_cuts.h"
#include "core/dual/flow/expansion.h"
#include "core/dual/flow/roof_dual.h"
#include "core/dual/labelings/rounding.h"
#include "core/dual/storage/structure.h"
#include "core/support/parallel.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <array>
#include <utility>

namespace tightrope
{
namespace
{

/// The flagged nodes with a margin of two steps, in sweep order.
std::vector<int> surroundings(const Graph& graph, Flags flagged)
{
    dilate(graph, flagged, 2);
    std::vector<int> nodes;
    std::copy_if(graph.sweepOrder().begin(), graph.sweepOrder().end(), std::back_inserter(nodes),
                 [&](int node) { return flagged[node]; });
    return nodes;
}

} // namespace

Ascent::Ascent(RunState& run)
    : m_run(run)
    , m_dual(run.dual)
    , m_shortcuts(run.strategy.shortcuts)
    , m_isPicture(m_shortcuts.roughIterations && RoughAscent::suits(m_dual.graph()))
    , m_firstBound(m_dual.bound())
{
}

int Ascent::firstBatch() const
{
    return m_isPicture ? 64 : 4;
}

void Ascent::run(int more)
{
    m_run.reporter.startPhase(Phase::Dual);
    m_run.progress.raiseBound(m_dual.bound());
    while (more > 0 && !isExhausted() && !isDone()) {
        m_isFine = m_run.reporter.wantsFineSteps(m_dual);
        // The first iteration may remove the labels that stood in the way.
        if (m_shortcuts.flow && !m_isFine && m_iterations <= 1 && solveByFlow())
            break;
        if (m_shortcuts.focus && m_iterations > 1 && !m_isPicture)
            focusOnDoubts();
        const int most = std::min(more, m_run.strategy.maxIterations - m_iterations);
        const int done = m_isPicture && (m_iterations > 0 || m_run.strategy.expectedIterations > 0) && most > 1
            ? advanceRoughly({roughBatch(most)})
            : advance(most);
        more -= done;
        m_iterations += done;
        m_bounds.emplace_back(m_iterations, m_dual.bound());
        if (m_bounds.back().second == forbidden || (m_dual.graph().isAssignment() && isDone()))
            break;
        round();
        m_stalled = hasStalled();
    }
    m_rough.reset();
}

bool Ascent::canAnneal() const
{
    return m_isPicture && m_shortcuts.smoothing && !m_isSolved
        && m_iterations + tuning::pictures::annealingIterations <= m_run.strategy.maxIterations;
}

void Ascent::anneal()
{
    m_run.reporter.startPhase(Phase::Dual);
    // The search before has left much.
    returnFreedMemory();
    using namespace tuning::pictures;
    const double warmest = warmestShare * usualStrength(m_dual.graph());
    const int first = m_iterations;
    const auto temperature = [&](int inBatch) {
        const double share = 1.0 * (m_iterations + inBatch - first) / (annealingIterations - hardeningIterations);
        return share < 1 ? warmest * std::pow(cooling, share) : 0;
    };
    for (int left = annealingBatches; left > 0 && !isDone(); --left)
        m_iterations += advanceRoughly({annealingIterations / annealingBatches, temperature});
    m_rough.reset();
    round();
    m_isSolved = true;
}

/// Returns whether the problem is of a kind whose LP that solves.
bool Ascent::solveByFlow()
{
    const auto offer = [this](const Labeling& labeling) { m_run.progress.offer(m_run.beliefs.labels = labeling); };
    if (const auto roof = solveRoofDual(m_dual, m_run.limits))
        offer(roof->labeling);
    else if (!solveConvex(m_dual, offer, m_run.limits))
        return false;
    m_run.progress.raiseFirmBound(m_dual.bound());
    m_work += m_dual.graph().work();
    m_run.reporter.addWork(m_dual.graph().work());
    m_isSolved = true;
    if (isDone()) {
        std::ranges::fill(m_run.beliefs.margins, forbidden);
        report(1);
    } else {
        m_iterations += advance(1);
        round();
    }
    return true;
}

/// Up to the next checkpoint. Returns the number of iterations.
int Ascent::advance(int most)
{
    const int count = std::min(most, std::clamp(m_iterations, 1, tuning::ascent::iterationsPerCheckpoint));
    std::optional<Momentum> momentum;
    if (m_shortcuts.momentum && !m_isFine && count > 3
        && m_dual.graph().messageSize() < tuning::ascent::maxMomentumMessages)
        momentum.emplace(m_dual, m_dual.graph().sweepOrder());
    const double before = m_dual.bound();
    for (int done = 1; done <= count; ++done) {
        if (momentum && done > 1 && done < count)
            momentum->push(m_momentum);
        sweep(m_dual.graph().sweepOrder(), 0);
        if (m_dual.graph().isAssignment())
            m_run.progress.offer(m_run.beliefs.labels);
        report(1);
        if (isDone())
            return done;
    }
    if (m_dual.bound() < before)
        m_momentum /= 2;
    return count;
}

int Ascent::roughBatch(int most) const
{
    const int grown = std::clamp(m_iterations, tuning::pictures::leastBatch,
                                 std::max(tuning::pictures::usualBatch, m_iterations / 5));
    return std::min(most, m_iterations > 0 ? grown : m_run.strategy.expectedIterations);
}

int Ascent::advanceRoughly(const RoughAscent::Batch& batch)
{
    if (!m_rough)
        m_rough.emplace(m_dual, m_run.limits, !m_run.strategy.needsDual);
    const int done = m_rough->iterate(batch, m_run.strategy.threads, m_run.beliefs, m_run.limits,
                                      [this] { m_run.reporter.addWork(m_rough->work()); });
    m_work += done * m_rough->work() + m_dual.graph().work();
    m_run.progress.raiseBound(m_dual.bound());
    report(done);
    m_run.limits.throwIfReached();
    return done;
}

void Ascent::sweep(std::span<const int> nodes, double lambda)
{
    if (m_isFine)
        sweepFinely(nodes);
    else
        iterate(m_dual, nodes, {.lambda = lambda, .threads = m_run.strategy.threads}, m_run.beliefs, m_run.limits);
    const double work = m_dual.graph().work() * sizeOf(nodes) / std::max(1, m_dual.nodeCount());
    m_work += work;
    m_run.progress.raiseBound(m_dual.bound());
    m_run.reporter.addWork(work);
}

void Ascent::sweepFinely(std::span<const int> nodes)
{
    Dual before = m_dual;
    const auto show = [&](int node, bool isForward) {
        if (!m_run.reporter.wantsFineSteps(m_dual))
            return;
        const NodeUpdate update = describeUpdate(std::exchange(before, m_dual), m_dual, node, isForward);
        m_run.progress.raiseBound(update.bound);
        m_run.reporter.showCosts(m_dual);
        m_run.reporter.endFineStep(NodeUpdated{update});
    };
    iterate(m_dual, nodes, {.afterUpdate = show}, m_run.beliefs, m_run.limits);
}

void Ascent::report(int iterations)
{
    if (m_run.reporter.wantsPictures())
        m_run.reporter.setPartition(unsettledNodes(m_dual, m_run.beliefs));
    m_run.reporter.showCosts(m_dual);
    m_run.reporter.showLabelsInPlay(m_dual, m_run.progress.energy());
    m_run.reporter.endIterations(iterations);
}

// Most of a model settles early. Sweeps over the rest are nearly as good as full ones.
void Ascent::focusOnDoubts()
{
    const std::vector<int> nodes = surroundings(m_dual.graph(), unsettledNodes(m_dual, m_run.beliefs));
    if (nodes.empty() || 3 * sizeOf(nodes) > m_dual.nodeCount())
        return;
    for (int left = std::min(tuning::ascent::maxFocusedSweeps, 3 * (m_dual.nodeCount() / sizeOf(nodes)));
         left > 0 && !isDone(); --left)
        sweep(nodes, 0);
}

void Ascent::round()
{
    const Flags unsettled = unsettledNodes(m_dual, m_run.beliefs);
    m_run.reporter.setPartition(unsettled);
    // On a picture each of these steps takes a while, and there is a labeling already.
    if (m_isPicture && m_iterations > 1)
        m_run.limits.throwIfReached();
    const std::vector<int> nodes = surroundings(m_dual.graph(), unsettled);
    Labeling labeling = m_run.beliefs.labels;
    roundLabels(m_dual, nodes, labeling);
    polishLabels(m_dual, nodes, labeling, 2);
    m_run.offerFused(std::move(labeling));
}

void Ascent::expandIfFarOff()
{
    if (!m_isPicture || !m_shortcuts.flow || m_isSolved || m_bounds.empty() || !suitsExpansion(m_run.model))
        return;
    const double rise = m_dual.bound() - m_firstBound;
    if (m_run.progress.energy() - m_dual.bound() > tuning::pictures::wideGapShare * rise)
        expandEverywhere(m_run.model, m_run.progress, m_run.reporter, m_run.limits);
}

void Ascent::expandWhereTied()
{
    if (!m_isPicture || !m_shortcuts.flow || !suitsExpansion(m_run.model))
        return;
    std::vector<double> margins = m_run.beliefs.margins;
    const auto lowestEighth = margins.begin() + sizeOf(margins) / 8;
    std::nth_element(margins.begin(), lowestEighth, margins.end());
    Flags region = unsettledNodes(m_dual, m_run.beliefs);
    for (int node = 0; node < m_dual.nodeCount(); ++node)
        if (m_run.beliefs.margins[node] < *lowestEighth)
            region[node] = true;
    dilate(m_dual.graph(), region, 1);
    std::array starts{m_run.beliefs.labels, m_run.progress.labeling()};
    const int count = starts[1].empty() ? 1 : 2;
    parallelFor(count, m_run.strategy.threads, [&](int index) {
        expandLabels(m_run.model, m_run.progress.fixings(), flaggedIndices(region), starts[index], m_run.limits, [] {});
    });
    for (int index = 0; index < count; ++index)
        m_run.offerFused(starts[index]);
}

bool Ascent::isDone() const
{
    const double energy = m_run.progress.energy();
    return m_run.progress.isDone()
        && (!m_run.strategy.wantsLpBound || energy == forbidden
            || energy - m_dual.bound() <= 2 * m_run.progress.roundingSlack());
}

// With search to fall back on, a gain that is small beside the gap is not worth waiting for.
bool Ascent::hasStalled() const
{
    const int windowStart = m_iterations - std::max(tuning::ascent::stallWindow, m_iterations / 5);
    const auto earlier = std::find_if(m_bounds.rbegin(), m_bounds.rend(),
                                      [windowStart](const auto& entry) { return entry.first <= windowStart; });
    if (earlier == m_bounds.rend())
        return false;
    const double negligibleShare = m_run.strategy.wantsLpBound && m_run.progress.isDone() ? 1e-10 : 1e-7;
    const double bound = m_bounds.back().second;
    const double gap = std::min(m_run.progress.energy() - bound, 10 * (bound - m_bounds.front().second));
    return bound - earlier->second
        <= std::max(m_run.strategy.stallShare * gap, negligibleShare * std::max(1.0, std::abs(bound)));
}

void Ascent::postProcess()
{
    m_run.reporter.startPhase(Phase::PostProcessing);
    m_isFine = false;
    for (int left = std::min(m_shortcuts.interleave ? tuning::ascent::quickPostProcessingIterations
                                                    : tuning::ascent::postProcessingIterations,
                             m_run.strategy.maxIterations);
         left > 0; --left) {
        sweep(m_dual.graph().sweepOrder(), m_run.strategy.lambda);
        report(1);
    }
    shareUnaries(m_dual);
    m_dual.normalize(m_run.limits);
    m_run.progress.raiseBound(m_dual.bound());
}

} // namespace tightrope
