#include "core/exact/builtin_solver.h"

#include "core/model/precision.h"
#include "core/search/branching/best_first.h"
#include "core/search/branching/textbook_search.h"
#include "core/search/buckets/bucket_search.h"
#include "core/search/contraction.h"
#include "core/search/local/annealing.h"
#include "core/search/local/neighbourhoods.h"
#include "core/search/schedule.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"

namespace tightrope
{
namespace
{

/// Of the work so far.
constexpr double turnShare = 0.05;
constexpr double shortestTurn = 2e6;
/// The caller gets its pause each time the work has grown this much.
constexpr double pauseGrowth = 3;

/// A first dive that would take longer than this is preceded by annealing, for a share of its work.
constexpr double longDive = 3e8;
constexpr double headStartShare = 0.3;

/// Returns the work.
double giveHeadStart(Technique& finder, double diveWork)
{
    const double allowance = headStartShare * diveWork;
    if (diveWork < longDive || diveWork == forbidden || finder.hasRetired() || finder.leastTurn() > allowance)
        return 0;
    // Its first turn only prepares.
    const double work = finder.takeTurn(0);
    return work + finder.takeTurn(allowance);
}

/// Goes on from the first dive. Throws Stopped at a limit, with `work` up to date.
void takeTurns(Arena& arena, BestFirst& branching, Technique& annealing, const SearchSettings& settings,
               const SearchRequest& request, double& work)
{
    std::vector<std::unique_ptr<Technique>> others;
    Schedule schedule(arena);
    schedule.addProver(branching, work);
    if (settings.buckets)
        schedule.addProver(*others.emplace_back(makeBucketSearch(arena, settings.scale)));
    if (settings.annealing)
        schedule.addFinder(annealing);
    if (settings.neighbourhoods)
        schedule.addFinder(*others.emplace_back(makeNeighbourhoodSearch(arena)));
    for (double nextPause = pauseGrowth * work; !arena.isOver() && work < request.budget;) {
        schedule.step(std::min(std::max(settings.scale * shortestTurn, turnShare * work), request.budget - work));
        work = schedule.work();
        if (work < nextPause || arena.isOver())
            continue;
        nextPause = pauseGrowth * work;
        if (request.isWanted && !request.isWanted(work))
            return;
        if (!request.inPause)
            continue;
        Goal goal = arena.goalToImprove();
        goal.onBound = [&arena](double bound) { arena.raise(bound); };
        arena.raise(request.inPause(goal, {work, schedule.bound()}, arena.limits));
    }
}

} // namespace

SearchResult BuiltinSolver::solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    Goal goal{request.cutoff, request.slack};
    if (sizeOf(request.start) == problem.nodeCount())
        goal.offer(request.start, problem.energy(request.start));
    if (request.onLabeling)
        goal.onImproved = [&](const Labeling& labeling, double) { request.onLabeling(labeling); };
    goal.onBound = request.onBound;
    WorkMeter meter(request.onWork);
    Arena arena(problem, goal, meter, limits, m_threads);
    BestFirst branching(arena, m_settings);
    const std::unique_ptr<Technique> annealing = makeAnnealing(arena);
    double work = 0;
    try {
        if (request.onBranch && searchByTheTextbook(problem, goal, request.onBranch, limits))
            return {.labeling = goal.labeling, .energy = goal.energy, .lowerBound = goal.cutoff, .complete = true};
        if (m_settings.annealing)
            work = giveHeadStart(*annealing, std::min(branching.firstDiveWork(), request.budget));
        work += branching.begin(request.budget - work);
        const bool goesOn = !arena.isOver() && work < request.budget;
        if (const auto contraction =
                goesOn && m_settings.contract ? Contraction::of(problem, arena.cutoff(), limits) : std::nullopt) {
            SearchRequest rest = request;
            rest.budget -= work;
            work += solveContracted(*contraction, arena, rest);
        } else if (goesOn) {
            takeTurns(arena, branching, *annealing, m_settings, request, work);
        }
    } catch (const Stopped&) {
        // The caller sees the limit too.
    }

    return {goal.labeling, goal.energy, arena.bound(), arena.bound() >= goal.cutoff, work, branching.labelsLeft()};
}

double BuiltinSolver::solveContracted(const Contraction& contraction, Arena& arena, SearchRequest request) const
{
    request.onBranch = {};
    request.cutoff = arena.cutoff();
    request.start = contraction.project(arena.goal().labeling);
    request.onLabeling = [&](const Labeling& labeling) { arena.offer(contraction.lift(labeling)); };
    // The start may have got better by its projection, and a search reports only what improves on its start.
    if (!request.start.empty())
        request.onLabeling(request.start);
    request.onBound = [&](double bound) { arena.raise(bound); };
    if (request.inPause) {
        request.inPause = [&, inPause = request.inPause](Goal& own, const SearchState& state, const Limits& limits) {
            Goal goal = arena.goalToImprove();
            goal.onBound = own.onBound;
            const double bound = inPause(goal, state, limits);
            if (goal.energy < own.energy)
                own.offer(contraction.project(goal.labeling), goal.energy);
            return bound;
        };
    }
    const SearchResult result = solve(contraction.dual(), request, arena.limits);
    // The two problems round their energies differently, so a finished search's bound may lie a hair below the cutoff.
    const double hair = roundingAllowance(result.lowerBound);
    arena.raise(result.lowerBound + (result.complete && result.lowerBound + hair >= arena.cutoff() ? hair : 0));
    return result.work;
}

} // namespace tightrope
