#pragma once

#include "core/dual/ascent/sweep.h"
#include "core/search/branching/open_branch.h"
#include "core/search/buckets/elimination.h"
#include "core/search/goal.h"
#include "core/search/settings.h"
#include "core/search/work_meter.h"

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
    BranchAndBound(int nodes, const SearchSettings& settings, WorkMeter& meter, const Limits& limits);

    /// These may be called again, and then remember which nodes were worth branching on.
    double run(Dual dual, Goal& goal, double budget);
    /// Ends after about `work`, or where it can next be taken up again, but within `budget`. Returns what is left.
    std::vector<OpenBranch> dive(Dual dual, Goal& goal, double work, double budget);

    double work() const { return m_work; }
    long labelsLeft() const { return m_labelsLeft; }

private:
    /// For each node of a cut-down problem, its node in the first one.
    using Origins = std::vector<int>;
    struct Decision {
        int origin;
        /// Before it.
        double bound;
    };

    double solve(Dual& dual, const Origins& origins, Goal& goal);
    double branch(Dual& dual, const Origins& origins, Goal& goal, bool mayEliminate, const Dual* checkpoint = nullptr);
    double tryBranch(Dual& dual, int node, IndexRange labels, const Origins& origins, Goal& goal,
                     const Dual* checkpoint);
    double ascend(Dual& dual, Goal& goal, Beliefs& beliefs);
    void learnFrom(double bound, double cutoff);
    void tryFlow(Dual& dual, Goal& goal);
    void tryDominance(Dual& dual, const Beliefs& beliefs);
    double cutAndSolve(const Dual& dual, const Origins& origins, Goal& goal);
    double solveGroups(const Dual& dual, const Origins& origins, std::vector<std::vector<int>> groups, Goal& goal);
    std::optional<EliminationPlan> planWithin(const Dual& dual, double work);
    double branchOrEliminate(Dual& dual, const Origins& origins, const EliminationPlan& plan, Goal& goal);
    double oneDeeper(const std::function<double()>& search);
    double stopAt(const Dual& dual, double bound);
    bool mustStop() const;
    void charge(double work);

    WorkMeter& m_meter;
    const Limits& m_limits;
    SearchSettings m_settings;
    double m_deadline = forbidden;
    double m_diveEnd = forbidden;
    bool m_isDiving = false;
    /// After a stop in a dive: what is left of the problem at hand.
    std::vector<OpenBranch> m_open;
    /// How many of the problems on the stack would lose their work in a stop.
    int m_unbreakable = 0;
    /// Of the duals of the search nodes on the stack, if each had its own.
    double m_heldBytes = 0;
    double m_work = 0;
    int m_depth = 0;
    /// The labels fixed on trial. Only without any is a search node's bound one on the whole problem.
    int m_trials = 0;
    /// Whether the present problem was cut out of one in which some node has more than two labels.
    bool m_hadMoreLabels = false;
    bool m_atRoot = true;
    long m_labelsLeft = std::numeric_limits<long>::max();
    /// One more than the shares of the gap that deciding each node has closed.
    std::vector<double> m_weights;
    std::optional<Decision> m_lastDecision;
    int m_dominancePause = 0;
    int m_dominanceWait = 0;
};

} // namespace tightrope
