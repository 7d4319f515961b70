#include "core/exact/builtin_solver.h"

#include "core/model/precision.h"
#include "core/search/branching/textbook_search.h"
#include "core/search/constraints/one_hot.h"
#include "core/search/contraction.h"
#include "core/search/portfolio/portfolio.h"

namespace tightrope
{

SearchResult BuiltinSolver::solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    Goal goal{request.cutoff, request.slack};
    if (sizeOf(request.start) == problem.nodeCount())
        goal.offer(request.start, problem.energy(request.start));
    if (request.onLabeling)
        goal.onImproved = [&](const Labeling& labeling, double) { request.onLabeling(labeling); };
    goal.onBound = request.onBound;

    WorkMeter meter(request.onWork);
    // A search on a budget is only a first try, and would not get far enough with a relaxation.
    const bool mayRelax = request.budget == forbidden || !m_settings.searches;
    Arena arena(problem, goal, meter, limits, m_threads, m_settings, mayRelax ? request.origin : nullptr);
    Portfolio portfolio(arena);
    std::optional<SearchResult> ofContracted;
    try {
        if (!m_settings.searches) {
            arena.raise(problem.bound());
            portfolio.relax(request.budget);
        } else if (request.onBranch && searchByTheTextbook(problem, goal, request.onBranch, limits)) {
            return {.labeling = goal.labeling, .energy = goal.energy, .lowerBound = goal.cutoff, .complete = true};
        } else if (portfolio.begin(request.budget); !arena.isOver() && portfolio.work() < request.budget) {
            SearchRequest rest = request;
            rest.budget -= portfolio.work();
            auto contracted = m_settings.contract ? contract(problem, arena.cutoff(), limits) : std::nullopt;
            if (!contracted && !m_settings.without.contains("constraints"))
                contracted = mergeOneHotGroups(problem, limits);
            if (contracted)
                ofContracted = solveContracted(*contracted, arena, rest);
            else
                portfolio.takeTurns(request.budget, request.isWanted);
        }
    } catch (const Stopped&) {
        // The caller sees the limit too.
    }
    return {goal.labeling,
            goal.energy,
            arena.bound(),
            arena.bound() >= goal.cutoff,
            portfolio.work() + (ofContracted ? ofContracted->work : 0),
            portfolio.labelsLeft(),
            ofContracted ? std::move(ofContracted->certificate) : portfolio.certificate()};
}

SearchResult BuiltinSolver::solveContracted(const Subproblem& contracted, Arena& arena, SearchRequest request) const
{
    request.onBranch = {};
    request.cutoff = arena.cutoff();
    request.start = contracted.reduction.project(arena.goal().labeling);
    request.onLabeling = [&](const Labeling& labeling) { arena.offer(contracted.reduction, labeling); };
    // The start may have got better by its projection, and a search reports only what improves on its start.
    if (!request.start.empty())
        request.onLabeling(request.start);
    request.onBound = [&](double bound) { arena.raise(bound); };
    std::optional<Origin> origin;
    if (request.origin) {
        request.origin = &origin.emplace(*request.origin);
        origin->reduction = origin->reduction.then(contracted.reduction);
    }
    SearchResult result = solve(contracted.dual, request, arena.limits);
    // The two problems round their energies differently, so a finished search's bound may lie a hair below the cutoff.
    const double hair = roundingAllowance(result.lowerBound);
    arena.raise(result.lowerBound + (result.complete && result.lowerBound + hair >= arena.cutoff() ? hair : 0));
    return result;
}

} // namespace tightrope
