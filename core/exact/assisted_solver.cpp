#include "core/exact/assisted_solver.h"

#include "core/exact/lp_solver.h"
#include "core/model/precision.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/tuning.h"

#include <array>
#include <cmath>
#include <utility>

namespace tightrope
{

SearchResult AssistedSolver::solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    // An outside program cannot be held to a budget of work.
    const bool isTooLarge = m_mode != Mode::Outside && lpSize(problem.graph()) > tuning::outside::maxUnaskedEntries;
    if (m_failed || isTooLarge || request.budget < forbidden || problem.nodeCount() == 0)
        return m_builtin.solve(problem, request, limits);

    SearchRequest next = request;
    next.budget = m_mode == Mode::Outside ? tuning::outside::glanceWork
                                          : tuning::outside::raceAfterWork + 30 * problem.graph().work();
    SearchResult result = m_builtin.solve(problem, next, limits);
    const auto isOver = [&] {
        return limits.reached() || (!result.complete && request.isWanted && !request.isWanted(result.work));
    };
    if (isOver() || (result.complete && m_mode != Mode::Outside))
        return result;

    next.budget = forbidden;
    next.onBranch = {};
    next.start = result.labeling;
    mergeChecked(result, m_mode == Mode::Race ? race(problem, next, limits) : solveOutside(problem, next, limits),
                 request);
    if (!result.complete && !isOver()) {
        next.start = result.labeling;
        result.merge(m_builtin.solve(problem, next, limits));
    }
    return result;
}

SearchResult AssistedSolver::solveOutside(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    // Its labelings are shown as they come, but its bound only once it has ended and is checked.
    // Its time stands for its work.
    SearchRequest watched = request;
    Limits timed(limits, {});
    if (request.onWork && request.onLabeling) {
        request.onWork(0);
        watched.onLabeling = [&request](const Labeling& labeling) {
            request.onLabeling(labeling);
            request.onWork(0);
        };
        timed.setHeartbeat([&request, &limits, last = limits.seconds()]() mutable {
            const double now = limits.seconds();
            request.onWork(1e9 * std::max(0.0, now - std::exchange(last, now)));
        });
    }
    watched.onBound = {};
    try {
        return m_outside->solve(problem, watched, timed);
    } catch (const BackendFailure& failure) {
        dismissOutside(failure.what());
        return {};
    }
}

SearchResult AssistedSolver::race(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    std::stop_source finished;
    const Limits shared(limits, finished.get_token());
    std::array<SearchResult, 2> results;
    parallelFor(2, 2, [&](int runner) {
        try {
            results[runner] =
                runner == 0 ? m_builtin.solve(problem, request, shared) : solveOutside(problem, request, shared);
        } catch (...) {
            finished.request_stop();
            throw;
        }
        if (results[runner].complete || runner == 0)
            finished.request_stop();
    });
    mergeChecked(results[0], std::move(results[1]), request);
    return results[0];
}

void AssistedSolver::mergeChecked(SearchResult& own, SearchResult outside, const SearchRequest& request) const
{
    if (outside.lowerBound > own.energy + request.slack + roundingAllowance(own.energy))
        dismissOutside("the outside solver claimed a bound above a known labeling");
    else
        own.merge(std::move(outside));
}

void AssistedSolver::dismissOutside(const std::string& reason) const
{
    if (!m_failed.exchange(true))
        m_warn(reason + "; going on with the built-in search");
}

} // namespace tightrope
