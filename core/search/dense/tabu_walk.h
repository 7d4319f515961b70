#pragma once

#include "core/search/dense/dense_problem.h"
#include "core/support/random.h"

namespace tightrope
{

/// Tabu search among the allowed labelings (Glover 1989; Taillard 1991). Each step takes the best move, also uphill,
/// and a choice that was given up may not come back for a while. A move gives one node another choice. If that clashes
/// with one other node, that one moves too: into the group that has just been left, which keeps an assignment whole,
/// or to its best free choice.
class TabuWalk
{
public:
    /// The problem must outlive it.
    TabuWalk(const DenseProblem& problem, int seed);

    /// Takes the choices of most weight that do not clash. False if that leaves a node without any.
    bool start(std::span<const double> weights);
    /// `tenure` is about how long a choice stays away, in steps for each node.
    void walk(int steps, double tenure);

    /// Since the start.
    Labeling best() const;
    double work() const { return m_work; }

private:
    struct Move {
        double change = forbidden;
        int choice = -1;
        int partner = -1;
    };

    Move bestMove();
    void considerSwaps(int choice, Move& best) const;
    bool isTabu(int choice) const { return m_backAt[choice] > m_step; }
    void add(int choice, int sign);

    const DenseProblem& m_problem;
    /// For each group that several nodes share, each node's choice in it, or -1.
    std::vector<std::vector<int>> m_members;
    Random m_random;

    /// Each node's choice.
    std::vector<int> m_taken;
    /// For each choice: its cost with those of the other nodes, how many of those it clashes with, and their sum, which
    /// names a single one.
    std::vector<double> m_fields;
    std::vector<int> m_clashes;
    std::vector<int> m_clashSums;
    /// For each node, its cheapest other choice without a clash, or -1.
    std::vector<int> m_free;
    std::vector<long> m_backAt;
    long m_step = 0;
    /// Above that of the best labeling.
    double m_height = 0;
    std::vector<int> m_best;
    double m_work = 0;
};

} // namespace tightrope
