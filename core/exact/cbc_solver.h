#pragma once

#include "core/exact/exact_solver.h"
#include "core/worker/worker.h"

namespace tightrope
{

/// The paper's ILP formulation, solved by CBC in a worker. CBC works with tolerances, so if the costs span too wide
/// a range for the slack, the result is not complete. Throws BackendFailure.
class CbcSolver : public ExactSolver
{
public:
    SearchResult solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const override;

private:
    mutable WorkerPool m_workers;
};

} // namespace tightrope
