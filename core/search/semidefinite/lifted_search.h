#pragma once

#include "core/search/dense/tabu_walk.h"
#include "core/search/semidefinite/lifting.h"
#include "core/search/technique.h"
#include "core/support/frontier.h"

#include <atomic>

namespace tightrope
{

/// Branch and bound on the semidefinite relaxation, best first and on all the arena's threads. Each branch starts from
/// its parent's solution, rounds its own to labelings, and drops the choices whose bound reaches the cutoff.
class LiftedSearch
{
public:
    /// What is known before the first split.
    struct Root {
        /// The choices that may still beat the cutoff.
        Flags allowed;
        /// The best multipliers while all choices were allowed, and their bound.
        Convexity multipliers = {};
        double bound = -forbidden;
        /// For each two nodes, from 0 to 1, how far the solution has them as the best labeling does.
        Matrix<float> agreement = {};
        int checks = 0;
        bool hasSplit = false;
    };

    /// `reduction` leads from the arena's problem to this one. Throws BackendFailure if OpenBLAS is missing.
    LiftedSearch(Arena& arena, DenseProblem problem, Reduction reduction);
    ~LiftedSearch();

    /// Returns how much it did. It also ends at each check of the root. Throws Stopped at a limit.
    double work(double work);

    const DenseProblem& problem() const { return m_problem; }
    const Reduction& reduction() const { return m_reduction; }
    const Root& root() const { return m_root; }
    /// Holds for the labelings below the cutoff.
    double bound() const { return std::min(m_frontier.bound(), m_arena.cutoff()); }

private:
    struct Job;
    struct Branch {
        double bound;
        Flags allowed;
        bool isRoot = false;
        std::shared_ptr<const LiftedState> start = {};
        /// Set once it has begun. It keeps its place in the order until it is split, or it would be put aside half
        /// done.
        std::shared_ptr<Job> job = {};
    };
    struct Hand {
        TabuWalk walk;
        Random random;
    };

    std::vector<Branch> explore(Branch branch, Hand& hand, double work);
    /// Returns false if nothing is left to relax.
    bool begin(Branch& branch);
    void check(Branch& branch);
    void round(Job& job, Hand& hand);
    void noteAgreement(const Job& job);
    std::shared_ptr<const LiftedState> stateOf(const Branch& branch);
    std::vector<Branch> split(const Branch& branch);
    void charge(double work);

    Arena& m_arena;
    const Blas m_blas;
    const DenseProblem m_problem;
    const Reduction m_reduction;
    std::vector<Hand> m_hands;
    Root m_root;
    std::atomic<double> m_work = 0;
    /// Of the states that open branches start from.
    std::atomic<double> m_stateBytes = 0;
    Frontier<Branch> m_frontier;
};

} // namespace tightrope
