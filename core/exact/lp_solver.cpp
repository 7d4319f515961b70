#include "core/exact/lp_solver.h"

#include "core/dual/storage/to_model.h"
#include "core/exact/lp_blocks.h"
#include "core/model/local_polytope.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <algorithm>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

Model withoutWideFactors(const Model& model)
{
    Model narrow;
    for (const int labels : model.labelCounts())
        narrow.addVariable(labels);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (!isTooWideForTheLp(model.function(factor)))
            narrow.addFactor(model.function(factor), model.scope(factor));
    return narrow;
}

constexpr double feasibilityTolerance = 1e-8;

/// Infinite if the point is not feasible.
double checkedValue(const LocalPolytope& program, const double* point)
{
    std::vector<double> residuals = program.sums;
    Sum value;
    value += program.constant;
    for (int column = 0; column < program.columnCount(); ++column) {
        const double weight =
            point[column] < feasibilityTolerance / 10 ? 0 : std::min(point[column], program.upperBounds[column]);
        value += weight * program.costs[column];
        for (int slot = program.columnStarts[column]; slot < program.columnStarts[column + 1]; ++slot)
            residuals[program.rows[slot]] -= weight * program.coefficients[slot];
    }
    const bool feasible = std::all_of(residuals.begin(), residuals.end(),
                                      [](double residual) { return std::abs(residual) < feasibilityTolerance; });
    return feasible ? value.value() : forbidden;
}

} // namespace

double lpSize(const Graph& graph)
{
    double size = std::accumulate(graph.labelCounts.begin(), graph.labelCounts.end(), 0.0);
    for (const PairFactor& pair : graph.pairs)
        size += 1.0 * graph.labelCounts[pair.first] * graph.labelCounts[pair.second];
    for (const HighOrderFactor& factor : graph.highOrder)
        size += entryCount(factor.function->shape());

    return size;
}

void reserveLp(double columns, const Limits& limits)
{
    constexpr double bytesPerColumn = 120;
    if (columns > 1e4 && !limits.canAllocate(bytesPerColumn * columns))
        throw std::bad_alloc();
}

LpSolution solveLp(const Dual& dual, double& budget, Worker& worker, const Limits& limits)
{
    if (const double size = lpSize(dual.graph()); size > maxLpColumns)
        throw InputError(fmt::format("this model's LP has {:.3g} variables, and the simplex method (Clp) takes at most "
                                     "{:.3g}; the method dclp has no such limit",
                                     size, maxLpColumns));
    reserveLp(lpSize(dual.graph()), limits);
    const Model model = toModel(dual, false);
    return dual.graph().linear.empty() ? solveLp(model, budget, worker, limits)
                                       : solveLp(withoutWideFactors(model), budget, worker, limits);
}

LpSolution solveLp(const Model& model, double& budget, Worker& worker, const Limits& limits)
{
    LocalPolytope program(model, forbidden);
    // The rows imply these bounds. Left in, they would take dual values that belong in the messages.
    std::replace(program.upperBounds.begin(), program.upperBounds.end(), 1.0, 2.0);
    LpSolution solution;
    if (program.constant == forbidden || program.columnCount() == 0) {
        solution.status = program.constant == forbidden ? LpSolution::Status::Infeasible : LpSolution::Status::Optimal;
        solution.value = program.constant;
        return solution;
    }
    const Simplex::Solution found = solveInBlocks(program, budget, worker, limits);
    if (found.status == LpStatus::Infeasible)
        solution.status = LpSolution::Status::Infeasible;
    if (found.status != LpStatus::Optimal)
        return solution;
    const double* point = found.point.data();
    solution.value = checkedValue(program, point);
    if (solution.value == forbidden)
        return solution;
    solution.status = LpSolution::Status::Optimal;
    for (int node = 0; node < model.variableCount(); ++node)
        solution.weights.emplace_back(point + program.firstLabelColumn[node],
                                      point + program.firstLabelColumn[node + 1]);

    const double* entryWeight = point + program.labelColumnCount();
    // The factors' rows follow the nodes' rows, in the order in which a reparametrization lists its messages.
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        if (const auto scope = model.scope(factor); scope.size() > 1) {
            solution.messages.scopeSizes.push_back(sizeOf(scope));
            solution.messages.scopeNodes.insert(solution.messages.scopeNodes.end(), scope.begin(), scope.end());
            for (const double cost : model.function(factor).expanded())
                solution.entryWeights.push_back(cost < forbidden ? *entryWeight++ : 0);
        }
    }
    const double* prices = found.prices.data();
    std::transform(prices + model.variableCount(), prices + program.rowCount(),
                   std::back_inserter(solution.messages.messages), std::negate<>());
    // Huge prices cancel each other, and their rounding errors could lift a bound past the optimum.
    const double largest = 100 * std::max(1e4, std::abs(solution.value));
    for (double& message : solution.messages.messages)
        message = std::clamp(message, -largest, largest);
    return solution;
}

} // namespace tightrope
