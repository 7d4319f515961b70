#pragma once

#include "core/dual/tightening/engine.h"
#include "core/support/frontier.h"
#include "core/worker/worker.h"

#include <functional>
#include <optional>

// Tightens the relaxation of a part of a dual, in steps that are short enough to be watched and to be weighed against
// other work. It adds violated cycles until none is left or they gain no more. It can then branch, with the tightened
// bound at every search node and new cycles on the way.
//
// A branch does not remove entries, but adds a penalty to them. That leaves the labelings of the branch as they are, so
// its bound holds, and no LP is ever infeasible: nothing rests on an LP solver's word.
namespace tightrope
{

struct TightenerSettings {
    /// Labelings of this energy or more are of no interest. Finite, and without the dual's constant.
    double cutoff;
    /// Else it uses only the cycles that it is given.
    bool findsCycles = true;
    /// Else it only passes messages.
    bool usesSimplex = true;
    /// Hears if the worker fails; message passing then takes over.
    std::function<void(const std::string&)> warn = [](const std::string&) {};
};

/// Its functions throw Stopped at a limit. Nodes, labels and cycles are the dual's.
class Tightener
{
public:
    Tightener(const Dual& dual, std::span<const int> nodes, TightenerSettings settings, WorkerPool& workers,
              const Limits& limits);

    /// Those that run through nodes without a choice are skipped. Returns how many were taken.
    int addCycles(std::span<const Cycle> cycles);
    /// Returns whether there is a new labeling to look at. Once it has settled, it branches.
    bool step(double cutoff);
    /// For a settled tightener that finds no cycles: sets how far each of these alone would raise the bound, in
    /// their order. Each component's first three are measured, and the others while its work is below the budget.
    void measureGains(std::vector<Cycle>& cycles, double budget);

    /// Holds for the labelings below the last cutoff.
    double bound() const;
    /// Whether cycles alone have done what they can.
    bool isSettled() const { return m_isSettled; }
    bool hasBranched() const { return m_hasBranched; }
    /// Whether more steps would be in vain.
    bool isExhausted() const { return !m_branch; }

    double work() const { return m_work + m_engine->work(); }
    int rounds() const { return m_rounds; }
    /// Of the engine's present state, which the first rounds of cutting planes leave below bound().
    double ownBound() const { return m_ownBound; }

    void writeLabels(Labeling& labeling) const;
    /// The nodes that the tightened relaxation leaves in doubt.
    std::vector<int> doubts() const;

    /// The labels that its present state rules out below the cutoff. Not after branching.
    std::vector<std::pair<int, Label>> uselessLabels() const;
    int cycleCount() const;
    /// The cycles that the bound rests on; none after branching.
    std::vector<Cycle> cycles() const;
    /// What proves the bound without trust; nothing if labels were dropped, or after branching.
    std::optional<Tightening> proof() const;

private:
    /// The entries that a search node rules out, and the bound that is known for it.
    struct Branch {
        std::vector<int> penalized;
        double bound;
    };

    std::optional<Cycle> projected(const Cycle& cycle) const;
    void startEngine();
    void replaceEngine(const BackendFailure& failure);
    bool advance();
    bool tightenFurther();
    void branch();
    void enter(Branch next);

    TightenerSettings m_settings;
    const Limits& m_limits;
    std::shared_ptr<Worker> m_worker;
    HardProblem m_problem;
    ClusterDual m_dual;
    std::vector<double> m_rootCosts;
    std::unique_ptr<Engine> m_engine;
    Labeling m_rounded;
    double m_work = 0;
    double m_ownBound;
    /// False while the messages have moved on from it.
    bool m_isOwnBoundCurrent = false;
    /// The engine's bound after each round at the present search node.
    std::vector<double> m_history;
    int m_rounds = 0;
    bool m_awaitsCycles = false;
    bool m_isSettled = false;
    bool m_hasBranched = false;
    /// The search node at hand, if there is one, and the others.
    std::optional<Branch> m_branch;
    Frontier<Branch> m_open;
    /// Of the search nodes that could be neither closed nor split.
    double m_stuckBound = forbidden;
};

} // namespace tightrope
