#include "core/exact/builtin_solver.h"

#include "core/exact/branch_and_bound.h"
#include "core/exact/heuristics.h"
#include "core/support/ranges.h"

namespace tightrope
{

SearchResult BuiltinSolver::solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    Goal goal{request.cutoff, request.slack};
    if (sizeOf(request.start) == problem.nodeCount())
        goal.offer(request.start, problem.energy(request.start));
    if (request.onLabeling)
        goal.onImproved = [&](const Labeling& labeling, double) { request.onLabeling(labeling); };

    double shownBound = problem.bound();
    goal.onBound = [&](double bound) {
        if (bound > shownBound && request.onBound)
            request.onBound(bound);
        shownBound = std::max(shownBound, bound);
    };
    WorkMeter meter(request.onWork);
    BranchAndBound search(problem.nodeCount(), request.budget, m_eliminate, meter, limits);
    double bound = -forbidden;
    // The open branches know nothing of a labeling found in a pause, so the search starts again with it.
    search.pauseAfter(m_firstPause * (1e5 + problem.graph().work()), [&] {
        const double before = goal.energy;
        meter.add(0.1 * search.work());
        bound = std::max(bound, boundByMiniBuckets(problem, goal, 0.1 * search.work(), limits));
        goal.raise(bound);
        if (request.inPause && bound < goal.cutoff)
            bound = std::max(bound, request.inPause(goal, {search.work(), std::max(bound, shownBound)}, limits));
        if (bound < goal.cutoff)
            searchNeighbourhoods(problem, goal, 0.15 * search.work(), meter, limits);
        return goal.energy < before - request.slack || bound >= goal.cutoff;
    });
    do {
        const double open = search.run(problem, goal);
        bound = std::max(bound, open);
    } while (search.wasInterrupted() && bound < goal.cutoff);
    return {std::move(goal.labeling), goal.energy,   std::min(bound, goal.cutoff),
            bound >= goal.cutoff,     search.work(), search.labelsLeft()};
}

} // namespace tightrope
