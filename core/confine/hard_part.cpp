#include "core/confine/hard_part.h"

#include "core/confine/live_report.h"
#include "core/confine/partition.h"
#include "core/exact/builtin_solver.h"
#include "core/support/parallel.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <utility>

namespace tightrope
{

// A component that has kept its first node and its size is unchanged.
void HardPart::setComponents(std::vector<std::vector<int>> groups)
{
    // A relaxation goes on from the cycles of the components that have grown. Beside a search, most would be outdated.
    if (!m_run.strategy.search.searches && !m_components.empty())
        m_knownCycles = cycles();
    std::map<int, Component> components;
    m_open.clear();
    for (std::vector<int>& nodes : groups) {
        Component& component = components[nodes[0]] = std::move(m_components[nodes[0]]);
        if (component.nodes.size() != nodes.size() || component.isOutgrown)
            m_open.push_back(&(component = {std::move(nodes)}));
    }
    m_components = std::move(components);
    std::ranges::stable_sort(m_open, std::greater<>(), [](const Component* own) { return own->nodes.size(); });
    // A large one may never end. So the other threads take the largest, and one works up from the smallest.
    std::reverse(m_open.begin() + std::min(m_run.strategy.threads - 1, sizeOf(m_open)), m_open.end());
}

double HardPart::totalBound() const
{
    Sum bound;
    bound += m_boundOutside;
    for (const auto& [first, component] : m_components)
        bound += component.result.lowerBound;
    return bound.value();
}

LiveReport HardPart::liveReport(Labeling labeling, const Labeling& start) const
{
    Sum rest;
    rest += m_boundOutside;
    for (const auto& [first, component] : m_components) {
        if (component.problem)
            continue;
        rest += component.result.lowerBound;
        if (component.result.energy < forbidden)
            component.reduction.lift(component.result.labeling, labeling);
    }
    std::vector<double> bounds;
    for (const Component* component : m_open) {
        bounds.push_back(component->result.lowerBound);
        for (const int node : component->nodes)
            labeling[node] = start[node];
    }
    return {m_run, std::move(labeling), rest, bounds};
}

bool HardPart::solve(const Flags& hard, Labeling& labeling)
{
    const Dual& dual = m_run.dual;
    Progress& progress = m_run.progress;
    parallelFor(sizeOf(m_open), m_run.strategy.threads, [&](int index) {
        m_open[index]->result.lowerBound =
            m_open[index]->problem.emplace(cutOut(dual, m_open[index]->nodes)).dual.bound();
    });
    m_boundOutside = boundOutside(dual, hard);
    const double bound = totalBound();
    // A component that would use up the whole gap alone proves that the best labeling is optimal.
    const bool prune = m_run.strategy.shortcuts.prune;
    const double gap = prune ? progress.cutoff() - bound : forbidden;
    const double slackPerNode = (prune ? progress.slack() : progress.roundingSlack()) / std::max(1, dual.nodeCount());
    const Labeling start = progress.energy() < forbidden ? progress.labeling() : labeling;
    const double openNodes =
        std::accumulate(m_open.begin(), m_open.end(), 0.0,
                        [](double sum, const Component* component) { return sum + sizeOf(component->nodes); });

    // With a start, each component has labels to check.
    const bool mayGiveUp = m_run.strategy.shortcuts.interleave && progress.energy() < forbidden;
    LiveReport report = liveReport(labeling, start);
    const auto requestFor = [&](Component& component) {
        const int size = sizeOf(component.nodes);
        const double budget =
            std::max(0.0, m_budget - m_work) * std::max(size / openNodes, tuning::rounds::minBudgetShare);
        SearchRequest request{component.result.lowerBound + gap, slackPerNode * size,
                              component.problem->reduction.project(start), budget};
        if (mayGiveUp)
            request.isWanted = [&](double work) {
                component.isOutgrown = component.isOutgrown
                    || (work > tuning::rounds::patientIterations * dual.graph().work()
                        && willGrow(component, hard, report.labeling()));
                return !component.isOutgrown;
            };
        else if (m_run.strategy.endsWhenProved)
            request.isWanted = [this](double) { return !m_run.hasMetBounds(); };
        return request;
    };
    std::vector<SearchRequest> requests;
    for (Component* component : bound == forbidden ? std::vector<Component*>() : m_open)
        requests.push_back(requestFor(*component));
    // All are relaxed before any is searched, since a search may never end.
    const Strategy& strategy = m_run.strategy;
    if (strategy.tightening == TighteningTime::BeforeSearch || strategy.isAnnealedPicture || !strategy.search.searches)
        parallelFor(sizeOf(requests), strategy.threads,
                    [&](int index) { attack(*m_open[index], requests[index], report, index, false); });
    if (strategy.isAnnealedPicture)
        returnFreedMemory();
    parallelFor(strategy.search.searches ? sizeOf(requests) : 0, strategy.threads, [&](int index) {
        if (m_open[index]->problem)
            attack(*m_open[index], requests[index], report, index, true);
    });
    for (const Component* component : m_open)
        m_work += component->result.work;
    progress.raiseBound(totalBound());
    m_bestBound = std::max(m_bestBound, totalBound());
    recordCertificates();

    bool isWorthChecking = true;
    for (const auto& [first, component] : m_components) {
        isWorthChecking = isWorthChecking && (component.result.complete || component.isOutgrown)
            && component.result.energy < forbidden;
        if (component.result.energy < forbidden)
            component.reduction.lift(component.result.labeling, labeling);
    }
    return isWorthChecking;
}

bool HardPart::willGrow(const Component& component, const Flags& hard, const Labeling& labeling) const
{
    const auto isInside = [&](int node) { return std::ranges::binary_search(component.nodes, node); };
    return std::ranges::any_of(boundaryViolations(m_run.dual, hard, labeling, m_run.progress.roundingSlack()),
                               [&](const Violation& nodes) { return std::ranges::any_of(nodes, isInside); });
}

void HardPart::attack(Component& component, SearchRequest request, LiveReport& report, int part, bool searches) const
{
    const double start = m_run.limits.seconds();
    const Subproblem& problem = *component.problem;
    SearchResult& result = component.result;
    if (m_run.reporter.wantsFineSteps(m_run.dual))
        request.onBranch = [&](const Branch& branch) { report.showBranch(part, problem.reduction, branch); };
    Origin origin = originOf(component, problem.reduction);
    request.origin = &origin;
    if (searches) {
        const std::vector<Cycle> found = result.certificate.cycles;
        origin.knownCycles = found.empty() ? origin.knownCycles : found;
        request.start = result.energy < forbidden ? result.labeling : request.start;
        result.merge(report.search(m_run.solver, part, problem, request));
    } else {
        SearchSettings relaxing = m_run.strategy.search;
        relaxing.searches = false;
        origin.wantsCycles = origin.wantsCycles && !origin.isOfPicture;
        result.merge(report.search(BuiltinSolver(relaxing), part, problem, request));
    }
    component.seconds += m_run.limits.seconds() - start;
    if (searches || result.complete || !m_run.strategy.search.searches)
        finish(component);
}

void HardPart::finish(Component& component) const
{
    Subproblem problem = *std::exchange(component.problem, std::nullopt);
    SearchResult& result = component.result;
    if (result.certificate.closes || (result.complete && !m_run.strategy.search.searches))
        m_run.reporter.setPart(component.nodes, {}, {});
    problem.dual.checkWitness(result.lowerBound, "the search of a component");
    result.work += 5 * problem.dual.graph().work();
    result.labelsLeft =
        std::min<long>(result.labelsLeft, sizeOf(problem.reduction.labels)) + sizeOf(problem.reduction.decided);
    component.reduction = std::move(problem.reduction);
    component.isOutgrown = component.isOutgrown && !result.complete;
}

Origin HardPart::originOf(const Component& component, const Reduction& reduction) const
{
    const auto show = [this, &nodes = component.nodes](const RelaxationNews& news) {
        const bool isSearched = !news.goesOn && m_run.strategy.search.searches;
        m_run.reporter.setPart(nodes, isSearched ? nodes : news.doubts, news.doubts);
        if (news.goesOn || isSearched)
            m_run.reporter.publish(TighteningStepped{news.cycleCount, news.goesOn, news.isSemidefinite});
    };
    const auto warn = [this](const std::string& text) { m_run.reporter.warn(text); };
    return {m_run.dual,
            component.nodes,
            reduction,
            m_run.workers,
            m_run.strategy.tightening != TighteningTime::Never,
            m_run.strategy.shortcuts.addCliques,
            m_run.strategy.usesSemidefinite && m_run.strategy.search.searches,
            m_run.strategy.isAnnealedPicture,
            m_knownCycles,
            warn,
            show};
}

void HardPart::recordCertificates() const
{
    std::shared_ptr<Tightening> whole;
    m_run.record.cycleCount = 0;
    m_run.record.isSemidefinite = false;
    for (const auto& [first, component] : m_components) {
        const Certificate& certificate = component.result.certificate;
        m_run.record.cycleCount += certificate.cycleCount;
        m_run.record.isSemidefinite = m_run.record.isSemidefinite || certificate.isSemidefinite;
        if (certificate.proof && !whole)
            whole = std::make_shared<Tightening>(Tightening{.cycles = {}, .shifts = {}, .bound = m_run.dual.bound()});
        if (certificate.proof)
            whole->append(*certificate.proof);
    }
    m_run.record.proof = whole;
    m_run.record.cycles = cycles();
}

std::vector<Cycle> HardPart::cycles() const
{
    std::vector<Cycle> all;
    for (const auto& [first, component] : m_components)
        std::ranges::copy(component.result.certificate.cycles, std::back_inserter(all));
    return all;
}

bool HardPart::hasClosedByCycles() const
{
    return std::ranges::any_of(m_components, [](const auto& entry) { return entry.second.result.certificate.closes; });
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
