#pragma once

#include "core/dual/reparametrization.h"

namespace tightrope
{

/// The most columns that the simplex method is given.
constexpr double maxLpColumns = 3e6;
/// A weight within this of 0 or 1 is whole.
constexpr double lpTolerance = 1e-6;

struct LpSolution {
    enum class Status { Optimal, Infeasible, Failed };

    Status status = Status::Failed;
    /// The cost of a point that has been checked to be feasible, priced anew.
    double value = forbidden;
    /// That point's weight on each label of each node.
    std::vector<std::vector<double>> weights;
    /// The LP's dual solution.
    Reparametrization messages;
};

/// How many columns the LP of this dual's graph has at most.
double lpSize(const Graph& graph);

/// Solves the local polytope LP of a dual without cliques, with Clp. Throws InputError above maxLpColumns, and
/// Stopped at a limit.
LpSolution solveLp(const Dual& dual, const Limits& limits);

} // namespace tightrope
