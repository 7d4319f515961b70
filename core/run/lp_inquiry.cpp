#include "core/run/lp_inquiry.h"

#include "core/dual/storage/reparametrization.h"
#include "core/run/solve.h"
#include "core/support/backend_failure.h"

namespace tightrope
{

bool hasPlainDual(const Result& result)
{
    return result.dual && !result.dual->graph().isTightened;
}

LpInquiry::LpInquiry(const Subject& subject, const Allowance& allowance, Explanation& explanation)
    : m_subject(subject)
    , m_allowance(allowance)
    , m_explanation(explanation)
    , m_judge(subject.model, subject.precision, subject.frame, subject.solved, explanation)
    , m_limits(allowance.stop, allowance.seconds, subject.options.memoryLimit)
{
}

Result LpInquiry::ascend(const Dual* from, int iterations, bool addsCliques) const
{
    Options relaxed = m_subject.options;
    relaxed.method = Method::Lp;
    relaxed.addsCliques = addsCliques;
    if (addsCliques && m_subject.solved.energy < forbidden)
        relaxed.start = m_subject.solved.labeling;
    relaxed.wantsLpBound = true;
    relaxed.tighten = Tighten::Off;
    relaxed.cycles.clear();
    relaxed.warmStart = from ? std::make_shared<const Reparametrization>(reparametrizationOf(*from)) : nullptr;
    // Momentum would throw an optimal dual off.
    relaxed.shortcuts.momentum = relaxed.shortcuts.momentum && (!from || from != m_optimalDual.get() || addsCliques);
    relaxed.lpIterations = iterations;
    relaxed.timeLimit = std::max(0.0, m_allowance.seconds - m_limits.seconds()) / 2;
    relaxed.gap = relaxed.relativeGap = 0;
    Result ascent = solve(m_subject.model, relaxed, nullptr, m_allowance.stop);
    if (!ascent.dual || m_allowance.stop.stop_requested())
        throw Stopped();
    ascent.labeling = m_subject.solved.labeling;
    ascent.energy = m_subject.solved.energy;
    return withSoundDual(std::move(ascent));
}

Result LpInquiry::withSoundDual(Result result) const
{
    if (wasCutShort(result.status)) {
        auto dual = std::make_shared<Dual>(*result.dual);
        dual->normalize(m_limits);
        result.dual = std::move(dual);
    }
    return result;
}

void LpInquiry::solveExactly(const std::shared_ptr<const Dual>& dual)
{
    const Result& solved = m_subject.solved;
    const auto takeLabeling = [&] {
        m_explanation.lpPoint = std::make_shared<const LpPoint>(LpPoint{solved.labeling});
        m_explanation.lpPointCost = m_explanation.lpValue = solved.energy;
    };
    // A bound that meets a labeling is the LP's value, with no need for the simplex method.
    if (m_explanation.verdict == Verdict::Tight && !m_subject.isInfeasible()) {
        m_optimalDual = dual;
        return takeLabeling();
    }

    LpOptimum optimum;
    withWorker([&](Worker& worker) {
        LpEffort effort{m_allowance.budgets.columns, m_allowance.budgets.simplex, worker, m_limits};
        optimum = findLpOptimum(m_subject.model, *dual, solved.energy < forbidden ? solved.labeling : Labeling(),
                                m_judge.tolerance(), effort);
    });
    if (optimum.isInfeasible && m_subject.isInfeasible())
        m_judge.considerBound(forbidden);
    if (!optimum.point)
        return m_limits.throwIfReached();
    const double cost = optimum.cost;
    if (optimum.dual || cost < m_explanation.lpPointCost) {
        m_explanation.lpPoint = std::make_shared<const LpPoint>(std::move(*optimum.point));
        m_explanation.lpPointCost = cost;
    }
    if (optimum.dual) {
        m_optimalDual = optimum.dual;
        m_explanation.lpValue = cost;
        m_judge.considerBound(optimum.dual->bound());
    }
    m_judge.considerPoint(cost);
    if (m_explanation.verdict == Verdict::Tight && !m_subject.isInfeasible())
        takeLabeling();
    m_limits.throwIfReached();
}

void LpInquiry::lookForOtherOptima()
{
    if (!m_optimalDual)
        return;
    withWorker([&](Worker& worker) {
        LpEffort effort{m_allowance.budgets.columns, m_allowance.budgets.simplex, worker, m_limits};
        m_explanation.hasOtherOptima =
            hasOtherOptimum(m_subject.model, *m_optimalDual, *m_explanation.lpPoint, m_judge.tolerance(), effort);
    });
}

void LpInquiry::withWorker(const std::function<void(Worker&)>& work)
{
    withWorkers([&](WorkerPool& workers) { work(*workers.borrow()); });
}

void LpInquiry::withWorkers(const std::function<void(WorkerPool&)>& work)
{
    try {
        if (m_workerFailures < 2)
            work(m_workers);
    } catch (const BackendFailure& failure) {
        if (m_workerFailures++ == 0)
            m_explanation.warnings.push_back(failure.what() + std::string("; going on without that exact LP"));
    } catch (const std::bad_alloc&) {
        throw Stopped();
    }
}

} // namespace tightrope
