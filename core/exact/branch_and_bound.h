#pragma once

#include "core/dual/ascent/sweep.h"
#include "core/exact/elimination.h"
#include "core/exact/goal.h"
#include "core/exact/work_meter.h"

namespace tightrope
{

/// Depth-first search on the dual bound. Each search node continues its parent's message passing and drops the
/// labels that the gap rules out; what is left is split into components, and narrow ones are eliminated.
///
/// The searching functions return a lower bound for the labelings below the goal's cutoff that they have not ruled
/// out. It is infinite once they have finished.
class BranchAndBound
{
public:
    BranchAndBound(int nodes, double budget, bool eliminate, WorkMeter& meter, const Limits& limits);

    /// May be called again, and then remembers which nodes were worth branching on.
    double run(Dual dual, Goal& goal);

    /// Has `pause` called after this much work, and again each time the work has tripled. If it returns true, the run
    /// ends early and wasInterrupted() is true.
    void pauseAfter(double work, std::function<bool()> pause);
    bool wasInterrupted() const { return m_interrupted; }
    double work() const { return m_work; }
    long labelsLeft() const { return m_labelsLeft; }

private:
    /// For each node of a cut-down problem, its node in the first one.
    using Origins = std::vector<int>;

    double solve(Dual& dual, const Origins& origins, Goal& goal);
    double branch(Dual& dual, const Origins& origins, Goal& goal, bool mayEliminate);
    double ascend(Dual& dual, Goal& goal, Beliefs& beliefs);
    int chooseNode(const Dual& dual, const Origins& origins, const Beliefs& beliefs, double gap) const;
    double cutAndSolve(const Dual& dual, const Origins& origins, Goal& goal);
    double solveGroups(const Dual& dual, const Origins& origins, std::vector<std::vector<int>> groups, Goal& goal);
    std::optional<EliminationPlan> planWithin(const Dual& dual, double work);
    double branchOrEliminate(Dual& dual, const Origins& origins, const EliminationPlan& plan, Goal& goal);
    bool mustStop();
    void charge(double work);

    WorkMeter& m_meter;
    const Limits& m_limits;
    bool m_eliminate;
    double m_deadline;
    double m_work = 0;
    int m_depth = 0;
    /// The labels fixed on trial. Only without any is a search node's bound one on the whole problem.
    int m_trials = 0;
    bool m_atRoot = false;
    long m_labelsLeft = std::numeric_limits<long>::max();
    /// One more than the number of times that deciding each node closed a branch at once.
    std::vector<double> m_weights;
    int m_lastDecided = -1;
    double m_nextPause = forbidden;
    std::function<bool()> m_pause;
    bool m_interrupted = false;
};

} // namespace tightrope
