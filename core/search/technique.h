#pragma once

#include "core/dual/storage/subproblem.h"
#include "core/search/goal.h"
#include "core/search/origin.h"
#include "core/search/settings.h"
#include "core/search/work_meter.h"

#include <mutex>

namespace tightrope
{

/// What the techniques at work on one problem share. Thread-safe.
class Arena
{
public:
    /// `goal` is the arena's from now on.
    Arena(const Dual& problem, Goal& goal, WorkMeter& meter, const Limits& limits, int threads,
          const SearchSettings& settings, const Origin* origin = nullptr)
        : problem(problem)
        , meter(meter)
        , limits(limits)
        , threads(threads)
        , settings(settings)
        , origin(origin)
        , m_goal(goal)
    {
    }

    /// As it is now, without its listeners.
    Goal goal() const;
    /// The same, but what is offered to it comes here too.
    Goal goalToImprove();
    double cutoff() const;
    double energy() const;
    /// Prices the labeling. Returns whether it is the best so far.
    bool offer(const Labeling& labeling);
    bool offer(const Reduction& part, const Labeling& labels);
    /// A good labeling that is not the best, for another technique to work on. Only the best since the last taking is
    /// kept.
    void propose(Labeling labeling, double energy);
    /// Empty if there is none.
    Labeling takeProposal();
    /// For a label that no labeling below the cutoff uses. settled() leaves it out.
    void removeLabel(int node, Label label);
    /// Takes a bound on all labelings below the cutoff.
    void raise(double bound);
    /// The highest of those, and at most the cutoff.
    double bound() const;
    bool isOver() const;

    /// The problem after more message passing, with the labels that the cutoff then rules out forbidden, or cut away.
    /// These throw Stopped at a limit.
    Dual settled() const;
    Subproblem reduced() const;
    /// About what either takes.
    double settlingWork() const;
    /// Whether a technique may write out a table for each factor.
    bool mayExpandTables() const;

    const Dual& problem;
    WorkMeter& meter;
    const Limits& limits;
    const int threads;
    const SearchSettings& settings;
    /// Null where no relaxation is wanted.
    const Origin* const origin;
    /// Of the gap, the share that the trends of all bounds are foreseen to leave. It is set between turns.
    double stayingShare = 0;
    /// Near 1 while no bound makes headway, and near 0 once one does. It is set between turns too.
    double stall = 0;

private:
    mutable std::mutex m_mutex;
    Goal& m_goal;
    double m_bound = -forbidden;
    std::vector<std::pair<int, Label>> m_removedLabels;
    Labeling m_proposal;
    double m_proposalEnergy = forbidden;
};

/// One way to find labelings or to raise the bound. It works in turns, and keeps its state between them.
class Technique
{
public:
    virtual ~Technique() = default;

    /// Does about this much work on all the arena's threads together, and returns how much it was. It may throw Stopped
    /// at a limit, and then gets no more turns.
    virtual double takeTurn(double work) = 0;
    /// About what its next turn will take, if that cannot be short.
    virtual double leastTurn() const { return 0; }
    /// A share of the work in the place of the one that it has earned, such as for a trial. Zero while it has nothing
    /// to do.
    virtual std::optional<double> askedShare() const { return std::nullopt; }
    /// Whether it should have turns before the first dive, which would be in vain.
    virtual bool goesFirst() const { return false; }
    /// What it has proved by itself.
    virtual double bound() const { return -forbidden; }
    /// Whether more turns would be in vain.
    virtual bool hasRetired() const { return false; }
    /// After its last turn, a relaxation says what its bound rests on.
    virtual void certify(Certificate& /*certificate*/) { }
};

} // namespace tightrope
