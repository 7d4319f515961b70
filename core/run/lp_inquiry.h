#pragma once

#include "core/exact/lp_optimum.h"
#include "core/run/judge.h"
#include "core/support/limits.h"
#include "core/support/tuning.h"
#include "core/worker/worker.h"

namespace tightrope
{

/// A solved problem that is to be diagnosed. The model may be a stand-in, and all values are then in its frame.
struct Subject {
    const Model& model;
    const Precision& precision;
    CostFrame frame;
    const Options& options;
    const Result& solved;

    bool isInfeasible() const { return solved.status == Status::Infeasible; }
};

/// What a diagnosis may spend.
struct Allowance {
    tuning::diagnosis::Budgets budgets;
    double seconds;
    std::stop_token stop;
};

/// Whether the run's dual is one of the paper's LP, without cliques.
bool hasPlainDual(const Result& result);

/// Asks the paper's LP for its bound and its optimum, and enters what it learns into an explanation. Its functions
/// throw Stopped at a limit.
class LpInquiry
{
public:
    LpInquiry(const Subject& subject, const Allowance& allowance, Explanation& explanation);

    Judge& judge() { return m_judge; }
    Limits& limits() { return m_limits; }

    /// An ascent without search, from another dual's messages if there is one. The result has the labeling that is to
    /// be explained.
    Result ascend(const Dual* from, int iterations, bool addsCliques) const;

    /// From a dual without cliques that has been ascended.
    void solveExactly(const std::shared_ptr<const Dual>& dual);
    /// A dual whose bound is the LP's optimum; null until there is one.
    const std::shared_ptr<const Dual>& optimalDual() const { return m_optimalDual; }
    void lookForOtherOptima();

    /// One LP that kills the worker is no reason to skip the others, but a second failure is.
    void withWorker(const std::function<void(Worker&)>& work);
    void withWorkers(const std::function<void(WorkerPool&)>& work);

private:
    /// A run that was stopped in the middle of a sweep may have left tables negative and minima stale.
    Result withSoundDual(Result result) const;
    const Subject& m_subject;
    const Allowance& m_allowance;
    Explanation& m_explanation;
    Judge m_judge;
    Limits m_limits;
    std::shared_ptr<const Dual> m_optimalDual;
    WorkerPool m_workers;
    int m_workerFailures = 0;
};

} // namespace tightrope
