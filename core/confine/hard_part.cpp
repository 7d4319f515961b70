#include "core/confine/hard_part.h"

#include "core/confine/live_report.h"
#include "core/confine/partition.h"
#include "core/confine/tightening_solver.h"
#include "core/dual/storage/structure.h"
#include "core/support/parallel.h"
#include "core/support/sum.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// However many components share a budget, each may use this much of it; most need far less.
constexpr double minBudgetShare = 0.05;
/// In iterations on the whole model. A longer search goes on only while its best labels agree with A.
constexpr double patientIterations = 30;

} // namespace

/// Returns those that are new, largest first. A component that has kept its first node and its size is unchanged.
std::vector<HardPart::Component*> HardPart::updateComponents(const Flags& hard)
{
    std::map<int, Component> components;
    std::vector<Component*> open;
    for (auto& nodes : connectedGroups(m_run.dual, hard)) {
        Component& component = components[nodes[0]] = std::move(m_components[nodes[0]]);
        if (component.nodes.size() != nodes.size() || component.isOutgrown)
            open.push_back(&(component = {std::move(nodes)}));
    }
    m_components = std::move(components);
    std::stable_sort(open.begin(), open.end(),
                     [](const Component* a, const Component* b) { return a->nodes.size() > b->nodes.size(); });
    return open;
}

double HardPart::totalBound() const
{
    Sum bound;
    bound += m_boundOutside;
    for (const auto& [first, component] : m_components)
        bound += component.result.lowerBound;
    return bound.value();
}

LiveReport HardPart::liveReport(const std::vector<Component*>& open, Labeling labeling, const Labeling& start) const
{
    Sum rest;
    rest += m_boundOutside;
    for (const auto& [first, component] : m_components) {
        if (component.problem)
            continue;
        rest += component.result.lowerBound;
        if (component.result.energy < forbidden)
            component.embedding.lift(component.result.labeling, labeling);
    }
    std::vector<double> bounds;
    for (const Component* component : open) {
        bounds.push_back(component->result.lowerBound);
        for (const int node : component->nodes)
            labeling[node] = start[node];
    }
    return {m_run, std::move(labeling), rest, bounds};
}

bool HardPart::solve(const Flags& hard, const Flags& doubts, Labeling& labeling)
{
    const Dual& dual = m_run.dual;
    Progress& progress = m_run.progress;
    const std::vector<Component*> open = updateComponents(hard);
    progress.setPartition(hard, doubts);
    for (const auto& [first, component] : m_components)
        if (component.isClosed)
            progress.setPart(component.nodes, {}, {});
    progress.showCosts(dual);
    progress.startRound(reports());

    parallelFor(sizeOf(open), m_run.strategy.threads, [&](int index) {
        open[index]->result.lowerBound = open[index]->problem.emplace(cutOut(dual, open[index]->nodes)).dual.bound();
    });
    m_boundOutside = boundOutside(dual, hard);
    const double bound = totalBound();
    // A component that would use up the whole gap alone proves that the best labeling is optimal.
    const bool prune = m_run.strategy.shortcuts.prune;
    const double gap = prune ? progress.cutoff() - bound : forbidden;
    const double slackPerNode = (prune ? progress.slack() : progress.roundingSlack()) / std::max(1, dual.nodeCount());
    const Labeling start = progress.energy() < forbidden ? progress.labeling() : labeling;
    const double openNodes = std::accumulate(open.begin(), open.end(), 0.0, [](double sum, const Component* component) {
        return sum + sizeOf(component->nodes);
    });

    // With a start, each component has labels to check.
    const bool mayGiveUp = m_run.strategy.shortcuts.interleave && progress.energy() < forbidden;
    LiveReport report = liveReport(open, labeling, start);
    parallelFor(bound == forbidden ? 0 : sizeOf(open), m_run.strategy.threads, [&](int index) {
        Component& component = *open[index];
        const int size = sizeOf(component.nodes);
        const double budget = std::max(0.0, m_budget - m_work) * std::max(size / openNodes, minBudgetShare);
        SearchRequest request{component.result.lowerBound + gap, slackPerNode * size,
                              component.problem->embedding.project(start), budget};
        if (mayGiveUp)
            request.isWanted = [&](double work) {
                component.isOutgrown = component.isOutgrown
                    || (work > patientIterations * dual.graph().work() && willGrow(component, hard, report.labeling()));
                return !component.isOutgrown;
            };
        else if (m_run.strategy.endsWhenProved)
            request.isWanted = [this](double) { return !m_run.hasMetBounds(); };
        search(component, std::move(request), report, index);
        component.isOutgrown = component.isOutgrown && !component.result.complete;
    });
    for (const Component* component : open)
        m_work += component->result.work;
    progress.raiseBound(totalBound());
    reportTightening();

    bool isWorthChecking = true;
    for (const auto& [first, component] : m_components) {
        isWorthChecking = isWorthChecking && (component.result.complete || component.isOutgrown)
            && component.result.energy < forbidden;
        if (component.result.energy < forbidden)
            component.embedding.lift(component.result.labeling, labeling);
    }
    return isWorthChecking;
}

bool HardPart::willGrow(const Component& component, const Flags& hard, const Labeling& labeling) const
{
    const auto isInside = [&](int node) { return std::ranges::binary_search(component.nodes, node); };
    return std::ranges::any_of(boundaryViolations(m_run.dual, hard, labeling, m_run.progress.roundingSlack()),
                               [&](const Violation& nodes) { return std::ranges::any_of(nodes, isInside); });
}

void HardPart::search(Component& component, SearchRequest request, LiveReport& report, int part) const
{
    const Stopwatch watch;
    Subproblem problem = std::move(*component.problem);
    component.problem.reset();
    if (m_run.progress.wantsFineSteps(m_run.dual))
        request.onBranch = [&](const Branch& branch) { report.showBranch(part, problem.embedding, branch); };
    if (m_run.strategy.tightening == TighteningTime::Never) {
        component.result.merge(report.search(m_run.solver, part, problem, request));
    } else {
        const TighteningSolver solver(m_run, component.nodes, problem);
        component.result.merge(report.search(solver, part, problem, request));
        component.tightening = solver.proof();
        component.cycles = solver.cycleCount();
        component.isClosed = solver.isClosed();
    }
    problem.dual.checkWitness(component.result.lowerBound, "the search of a component");
    component.result.work += 5 * problem.dual.graph().work();
    component.result.labelsLeft = std::min<long>(component.result.labelsLeft, sizeOf(problem.embedding.labels))
        + sizeOf(problem.embedding.decided);
    component.embedding = std::move(problem.embedding);
    component.seconds = watch.seconds();
}

void HardPart::reportTightening() const
{
    std::shared_ptr<Tightening> whole;
    int cycles = 0;
    for (const auto& [first, component] : m_components) {
        cycles += component.cycles;
        if (component.tightening && !whole)
            whole = std::make_shared<Tightening>(Tightening{.cycles = {}, .shifts = {}, .bound = m_run.dual.bound()});
        if (component.tightening)
            whole->append(*component.tightening);
    }
    m_run.progress.setTightening(whole, cycles);
}

bool HardPart::hasClosedByCycles() const
{
    return std::ranges::any_of(m_components, [](const auto& entry) { return entry.second.isClosed; });
}

std::vector<ComponentReport> HardPart::reports() const
{
    std::vector<ComponentReport> reports;
    for (const auto& [first, component] : m_components) {
        long labels = 0;
        for (const int node : component.nodes)
            labels += m_run.dual.graph().labelCounts[node];
        reports.push_back(
            {first, sizeOf(component.nodes), std::min(labels, component.result.labelsLeft), component.seconds});
    }
    return reports;
}

} // namespace tightrope
