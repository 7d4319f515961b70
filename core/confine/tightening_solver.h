#pragma once

#include "core/confine/run_state.h"
#include "core/dual/storage/subproblem.h"
#include "core/dual/tightening/tightener.h"

// Solves one component of B by search and by tightening in turn. The search goes first, since most components are done
// before tightening could begin. In each of its pauses, tightening gets a small share of the work so far. If that buys
// a better bound than the search has, it keeps the lead while it gains, and branches on its own bound if that is much
// the better one. Either bound is valid alone, so the turns affect only the time.
namespace tightrope
{

class TighteningSolver : public ExactSolver
{
public:
    TighteningSolver(const RunState& run, const std::vector<int>& nodes, const Subproblem& problem);
    ~TighteningSolver() override;

    /// For one call, on the component's problem.
    SearchResult solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const override;

    /// Whether cycles closed the gap, with a proof that needs no search.
    bool isClosed() const;
    /// That proof, or the part of one that an unfinished search has got. Null if there is none.
    std::shared_ptr<const Tightening> proof() const;
    int cycleCount() const;

private:
    class Turns;
    const RunState& m_run;
    std::unique_ptr<Turns> m_turns;
};

/// Tightens the whole relaxation without any search: with these cycles, and with all that it finds if `findsMore`.
/// At a limit it returns with what it has, or throws Stopped if that is nothing.
void tightenRelaxation(const RunState& run, const std::vector<Cycle>& cycles, bool findsMore);

} // namespace tightrope
