#pragma once

#include "core/dual/storage/reparametrization.h"

namespace tightrope
{

class Model;
class Worker;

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
    /// And on each entry of each factor with several nodes, end to end.
    std::vector<double> entryWeights;
    /// The LP's dual solution.
    Reparametrization messages;
};

/// How many columns the LP of this dual's graph has at most.
double lpSize(const Graph& graph);

/// Throws std::bad_alloc unless there is room to build a program of this many columns, and to send it to a worker.
void reserveLp(double columns, const Limits& limits);

/// Solves the local polytope LP of a dual without cliques, with Clp. Throws InputError above maxLpColumns,
/// BackendFailure if the worker fails, and Stopped at a limit. Its work comes off `budget`, and it fails if that runs
/// out.
LpSolution solveLp(const Dual& dual, double& budget, Worker& worker, const Limits& limits);
/// The same for a model with sorted scopes, whose size the caller has checked.
LpSolution solveLp(const Model& model, double& budget, Worker& worker, const Limits& limits);

} // namespace tightrope
