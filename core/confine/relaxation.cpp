#include "core/confine/relaxation.h"

#include "core/confine/confinement.h"
#include "core/confine/growth.h"
#include "core/confine/hard_part.h"
#include "core/dual/tightening/tightener.h"
#include "core/support/backend_failure.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

class RelaxationRules : public RoundRules
{
public:
    RelaxationRules(RunState& run, const RelaxationRequest& request, bool isConfined)
        : RoundRules(run)
        , m_request(request)
        , m_isConfined(isConfined)
    {
    }

    std::vector<std::vector<int>> components(const Flags& hard) const override
    {
        std::vector<std::vector<int>> bundles;
        for (const std::vector<int>& nodes : RoundRules::components(hard)) {
            if (bundles.empty() || m_isConfined || sizeOf(bundles.back()) >= tuning::rounds::nodesPerBundle)
                bundles.emplace_back();
            bundles.back().insert(bundles.back().end(), nodes.begin(), nodes.end());
        }
        for (std::vector<int>& bundle : bundles)
            std::ranges::sort(bundle);
        return bundles;
    }

    std::vector<Violation> check(const Partition& partition, const Labeling& labeling) const override
    {
        std::vector<Violation> violations;
        for (const int node : flaggedIndices(conflictedNodes(m_run.dual, labeling, noise())))
            if (!partition.hard[node] && m_request.findsMore)
                violations.push_back({node});
        return violations;
    }

    bool hasEnded(const HardPart& hardPart) const override
    {
        return m_request.budget < forbidden ? hardPart.work() >= m_request.budget : m_run.progress.isDone();
    }

    void welcome(const Flags& hard, std::span<const int> joined) override
    {
        if (m_isConfined)
            pushBoundary(m_run.dual, hard, joined);
    }

private:
    const RelaxationRequest& m_request;
    bool m_isConfined;
};

Partition firstPartition(const RunState& run, const RelaxationRequest& request, bool isConfined)
{
    Partition partition = strictPartition(run.dual, run.limits);
    partition.labels = run.progress.labeling();
    const Flags conflicted = conflictedNodes(run.dual, partition.labels, run.progress.roundingSlack());
    for (int node = 0; node < run.dual.nodeCount(); ++node)
        partition.hard[node] = partition.hard[node] || conflicted[node] || !isConfined;
    for (const Cycle& cycle : request.cycles)
        for (const int node : cycle.nodes)
            partition.hard.at(node) = true;
    return partition;
}

/// The strongest multipliers first, since the budget may not last.
void measureGains(const RunState& run, HardPart::Component& component, double budget)
{
    std::vector<Cycle>& cycles = component.result.certificate.cycles;
    std::ranges::stable_sort(cycles, std::greater<>(), &Cycle::weakestMultiplier);
    const auto warn = [&run](const std::string& text) { run.reporter.warn(text); };
    const double cutoff = component.result.energy;
    Tightener probe(run.dual, component.nodes, {cutoff, false, run.strategy.search.usesSimplex, warn}, run.workers,
                    run.limits);
    while (!probe.isSettled() && probe.work() < budget / 2)
        probe.step(cutoff);
    probe.measureGains(cycles, budget);
    for (Cycle& cycle : cycles)
        cycle.gain = cycle.gain > 2 * run.progress.roundingSlack() ? cycle.gain : 0;
}

} // namespace

Relaxed tightenRelaxation(RunState& run, const RelaxationRequest& request)
{
    const bool measures = request.budget < forbidden;
    if (run.progress.energy() == forbidden || (run.progress.isDone() && !measures))
        return {};
    run.progress.endLpPhase();
    run.strategy.search.searches = false;
    run.strategy.search.findsCycles = request.findsMore;
    run.strategy.tightening =
        request.findsMore || !request.cycles.empty() ? TighteningTime::BeforeSearch : TighteningTime::Never;
    // A diagnosis wants the bound itself, and not one that is only good enough to be rounded up.
    run.strategy.shortcuts.prune = !measures;

    const bool isConfined = hasManyLabels(run.dual, indicesBelow(run.dual.nodeCount())) && !run.isLedByConstraints();
    RelaxationRules rules(run, request, isConfined);
    HardPart hardPart(run, request.budget, request.cycles);
    try {
        confine(run, rules, hardPart, firstPartition(run, request, isConfined));
        for (auto& [first, component] : hardPart.components())
            if (measures && !component.result.certificate.cycles.empty())
                measureGains(run, component, request.budget * component.result.work / hardPart.work());
    } catch (const Stopped&) {
        // The cycles so far are kept, and the limits know why there are no more.
    } catch (const BackendFailure& failure) {
        run.reporter.warn(failure.what() + std::string("; some cycles' gains are not measured"));
    }
    if (run.progress.isProved())
        run.reporter.setPartition(Flags(run.dual.nodeCount()));
    return {hardPart.bestBound(), hardPart.cycles()};
}

} // namespace tightrope
