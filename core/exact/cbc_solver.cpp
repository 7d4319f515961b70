#include "core/exact/cbc_solver.h"

#include "core/dual/to_model.h"
#include "core/exact/lp_solver.h"
#include "core/exact/simplex.h"
#include "core/model/integer_model.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <mutex>

namespace tightrope
{
namespace
{

constexpr double maxIlpColumns = 5 * maxLpColumns;
/// Costs are scaled so that the widest gap of interest is this large, which CBC's absolute tolerances suit.
constexpr double scaledGap = 1e5;
/// What those tolerances can hide, in scaled units. It comes off every bound.
constexpr double scaledError = 1e-6;

class Watcher : public CbcEventHandler
{
public:
    explicit Watcher(std::function<bool(const CbcModel&, bool)> report)
        : m_report(std::move(report))
    {
    }

    CbcAction event(CbcEvent which) override { return m_report(*model_, which == node) ? noAction : stop; }
    CbcAction event(CbcEvent which, void* /*data*/) override { return event(which); }
    CbcEventHandler* clone() const override { return new Watcher(*this); }

private:
    std::function<bool(const CbcModel&, bool)> m_report;
};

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
    if (lpSize(problem.graph()) > maxIlpColumns)
        throw BackendFailure("the ILP is too large for CBC");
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

    // CBC keeps state of its own in static variables.
    static std::mutex onlyOne;
    const std::lock_guard lock(onlyOne);
    ClpSimplex simplex;
    loadProgram(program, simplex, limits);
    OsiClpSolverInterface solver(&simplex, false);
    solver.messageHandler()->setLogLevel(0);
    for (int column = 0; column < program.labelColumnCount(); ++column)
        solver.setInteger(column);
    CbcModel search(solver);
    search.setLogLevel(0);
    search.setIntegerTolerance(1e-9);
    search.setAllowableGap(0);
    search.setAllowableFractionGap(0);
    const double increment = 0.25 * request.slack / unit;
    search.setCutoffIncrement(increment);
    // With room to spare, since CBC discards what lies within its tolerances of the cutoff.
    search.setCutoff(1.001 * shifted.model.energyLimit * shrink + 1 + 2 * increment);

    double taken = forbidden;
    const auto takeSolution = [&](const CbcModel& model) {
        if (!model.bestSolution() || model.getNumCols() != program.columnCount() || model.getObjValue() >= taken)
            return;
        taken = model.getObjValue();
        Labeling labeling = labelingOf(program, model.bestSolution());
        const double energy = problem.energy(labeling);
        if (energy < result.energy && request.onLabeling)
            request.onLabeling(labeling);
        result.merge({std::move(labeling), energy});
    };
    // An LP that was cut short looks infeasible to CBC, so nothing counts once a limit is reached.
    const Watcher watcher([&](const CbcModel& model, bool afterNode) {
        if (limits.reached())
            return false;
        takeSolution(model);
        const double bound = std::min(energyOf(std::min(model.getBestPossibleObjValue(), taken) - increment),
                                      std::min(ceiling, result.energy));
        if (afterNode && bound > result.lowerBound) {
            result.lowerBound = bound;
            if (request.onBound)
                request.onBound(bound);
        }
        return true;
    });
    search.passInEventHandler(&watcher);
    search.branchAndBound();
    if (limits.reached())
        return result;
    if (!search.isProvenOptimal() && !search.isProvenInfeasible())
        throw BackendFailure("CBC gave up for numerical reasons");
    takeSolution(search);
    if (taken == forbidden && result.energy <= request.cutoff && result.energy < forbidden)
        throw BackendFailure("CBC found no solution, though one is known");
    result.lowerBound = taken < forbidden ? std::min(energyOf(taken - increment), ceiling) : ceiling;
    result.complete = result.lowerBound >= std::min(request.cutoff, result.energy - request.slack);
    return result;
}

} // namespace tightrope
