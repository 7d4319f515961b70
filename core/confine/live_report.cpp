#include "core/confine/live_report.h"

#include "core/dual/storage/work.h"
#include "core/support/tuning.h"

namespace tightrope
{

LiveReport::LiveReport(const RunState& run, Labeling whole, const Sum& rest, const std::vector<double>& bounds)
    : m_run(run)
    , m_whole(std::move(whole))
    , m_rest(rest)
{
    for (const double bound : bounds)
        m_parts.push_back({bound});
}

SearchResult LiveReport::search(const ExactSolver& solver, int index, const Subproblem& problem, SearchRequest request)
{
    Part& part = m_parts[index];
    request.onLabeling = [&](const Labeling& labels) {
        const double energy = problem.dual.energy(labels);
        const std::lock_guard lock(m_mutex);
        takeLabeling(part, problem, labels, energy);
    };
    request.onBound = [&](double bound) {
        const std::lock_guard lock(m_mutex);
        part.bound = std::max(part.bound, bound);
    };
    request.onWork = [&](double work) {
        const std::lock_guard lock(m_mutex);
        part.reportedWork += work;
        takeWork(work, work > 0 ? std::min(tuning::rounds::longestWait, 5 * m_run.dual.graph().work()) : 0);
    };
    SearchResult result = solver.solve(problem.dual, request, m_run.limits);

    const std::lock_guard lock(m_mutex);
    takeLabeling(part, problem, result.labeling, result.energy);
    part.bound = std::max(part.bound, result.lowerBound);
    takeWork(std::max(0.0, result.work - part.reportedWork), tuning::rounds::longestWait);
    return result;
}

void LiveReport::showBranch(int part, const Reduction& reduction, Branch branch)
{
    const std::lock_guard lock(m_mutex);
    for (auto& [node, label] : branch.path) {
        label = reduction.labelsOf(node)[label];
        node = reduction.nodes[node];
    }
    if (branch.splitNode >= 0)
        branch.splitNode = reduction.nodes[branch.splitNode];
    Sum rest = m_rest;
    for (int other = 0; other < sizeOf(m_parts); ++other)
        rest += other == part ? 0 : m_parts[other].bound;
    branch.bound += rest.value();
    branch.best += rest.value();
    branch.component = part;
    if (branch.costs)
        branch.costs = std::make_shared<const Dual>(withMessagesOf(*branch.costs, reduction, m_run.dual));
    takeWork(0, 0);
    m_run.reporter.endFineStep(Branched{std::move(branch)});
}

Labeling LiveReport::labeling()
{
    const std::lock_guard lock(m_mutex);
    return m_whole;
}

void LiveReport::takeLabeling(Part& part, const Subproblem& problem, const Labeling& labels, double energy)
{
    if (!(energy < part.energy))
        return;
    part.energy = energy;
    problem.reduction.lift(labels, m_whole);
    m_hasNewLabels = true;
}

void LiveReport::takeWork(double work, double workPerLabeling)
{
    m_workSinceLabels += work;
    if (m_hasNewLabels && m_workSinceLabels >= workPerLabeling) {
        m_hasNewLabels = false;
        m_workSinceLabels = 0;
        m_run.progress.offer(m_whole);
        if (m_run.strategy.shortcuts.repair)
            m_run.offerFused(m_whole);
    }
    if ((m_workSinceBound += work) >= std::min(workPerReport, workPerLabeling)) {
        m_workSinceBound = 0;
        m_run.progress.raiseBound(total());
    }
    m_run.reporter.addWork(work);
}

double LiveReport::total() const
{
    if (m_rest.value() == -forbidden)
        return -forbidden;
    Sum bound = m_rest;
    for (const Part& part : m_parts)
        bound += part.bound;
    return bound.value();
}

} // namespace tightrope
