#include "core/exact/cbc_solver.h"

#include "core/dual/storage/to_model.h"
#include "core/exact/lp_solver.h"
#include "core/model/integer_model.h"
#include "core/model/local_polytope.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/worker/simplex.h"

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr double maxIlpColumns = 5 * maxLpColumns;
/// Costs are scaled so that the widest gap of interest is this large, which CBC's absolute tolerances suit.
constexpr double scaledGap = 1e5;
/// What those tolerances can hide, in scaled units. It comes off every bound.
constexpr double scaledError = 1e-6;

Labeling labelingOf(const LocalPolytope& program, const double* point)
{
    Labeling labeling;
    for (auto first = program.firstLabelColumn.begin(); first + 1 != program.firstLabelColumn.end(); ++first)
        labeling.push_back(
            static_cast<Label>(std::max_element(point + first[0], point + first[1]) - (point + first[0])));
    return labeling;
}

} // namespace

SearchResult CbcSolver::solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    if (lpSize(problem.graph()) > maxIlpColumns
        || (!problem.graph().linear.empty() && expandedEntries(problem.graph()) > maxIlpColumns))
        throw BackendFailure("the ILP is too large for CBC");
    reserveLp(lpSize(problem.graph()), limits);
    SearchResult result;
    if (sizeOf(request.start) == problem.nodeCount())
        result.merge({request.start, problem.energy(request.start)});
    // Rounding down shifts every table to zero and forbids the entries above the ceiling, huge ones among them.
    const double ceiling = std::min(result.energy, request.cutoff);
    const IntegerModel shifted =
        roundedDown(toModel(problem, problem.graph().members.empty()), ceiling + request.slack, forbidden);
    LocalPolytope program(shifted.model, forbidden);
    const double shrink = std::min(1.0, scaledGap / shifted.model.energyLimit);
    for (double& cost : program.costs)
        cost *= shrink;
    const double unit = 1 / (shrink * shifted.scale);
    const auto energyOf = [&](double value) { return shifted.offset + (value - scaledError) * unit; };
    if (program.constant == forbidden || limits.reached())
        return result;

    const double increment = 0.25 * request.slack / unit;
    // With room to spare, since CBC discards what lies within its tolerances of the cutoff.
    const double cutoff = 1.001 * shifted.model.energyLimit * shrink + 1 + 2 * increment;
    double taken = forbidden;
    const auto takePoint = [&](Message& news) {
        taken = news.take<double>();
        Labeling labeling = labelingOf(program, news.take<std::vector<double>>().data());
        const double energy = problem.energy(labeling);
        if (energy < result.energy && request.onLabeling)
            request.onLabeling(labeling);
        result.merge({std::move(labeling), energy});
    };
    const auto takeBound = [&](Message& news) {
        const double bound =
            std::min({energyOf(std::min(news.take<double>(), taken) - increment), ceiling, result.energy});
        result.lowerBound = std::max(result.lowerBound, bound);
    };
    const std::shared_ptr<Worker> worker = m_workers.borrow();
    try {
        const Simplex loaded(*worker, program, limits);
        worker->send(Message(Topic::SolveIlp, program.labelColumnCount(), cutoff, increment), limits);
        Message news = worker->receive(limits);
        for (; news.topic != Topic::IlpSolved; news = worker->receive(limits))
            news.topic == Topic::IlpPoint ? takePoint(news) : takeBound(news);
        if (!news.take<bool>())
            throw BackendFailure("CBC gave up for numerical reasons");
    } catch (const Stopped&) {
        return result;
    }
    if (taken == forbidden && result.energy <= request.cutoff && result.energy < forbidden)
        throw BackendFailure("CBC found no solution, though one is known");
    result.lowerBound = taken < forbidden ? std::min(energyOf(taken - increment), ceiling) : ceiling;
    result.complete = result.lowerBound >= std::min(request.cutoff, result.energy - request.slack);
    return result;
}

} // namespace tightrope
