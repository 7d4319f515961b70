#include "core/exact/lp_optimum.h"

#include "core/dual/ascent/sweep.h"
#include "core/exact/pricing.h"
#include "core/exact/restricted_lp.h"
#include "core/model/function_algebra.h"
#include "core/model/local_polytope.h"
#include "core/support/limits.h"
#include "core/support/random.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

/// Clp's own tolerance allows no finer one.
constexpr double priceTolerance = 1e-8;

/// Without a labeling, no fewer than all labels are known to hold a point.
KeptLabels firstKeptLabels(const Dual& dual, const Labeling& labeling)
{
    KeptLabels kept(dual.nodeCount());
    for (int node = 0; node < dual.nodeCount(); ++node) {
        kept[node] = labeling.empty() ? indicesBelow(dual.graph().labelCounts[node]) : Labeling{labeling[node]};
        std::erase_if(kept[node], [&](Label label) { return !dual.isAlive(node, label); });
    }
    return kept;
}

/// Where a kept label is not the best.
Flags nodesWithCheaperLabels(const Dual& dual, const KeptLabels& kept)
{
    Flags flags(dual.nodeCount());
    Workspace space(dual.graph());
    for (int node = 0; node < dual.nodeCount(); ++node) {
        const double least = dual.reparametrizedUnary(node, space.costs());
        flags[node] = std::ranges::any_of(kept[node], [&](Label label) { return space.costs()[label] > least; });
    }
    return flags;
}

/// Those of the point, and those that cost no more.
KeptLabels tiedLabels(const Dual& dual, const LpPoint& point, double tolerance, const Limits& limits)
{
    KeptLabels kept(dual.nodeCount());
    Workspace space(dual.graph());
    for (int node = 0; node < dual.nodeCount(); ++node) {
        if (node % nodesPerCheck == 0)
            limits.throwIfReached();
        kept[node] = {point.labeling[node]};
        const std::vector<double> excesses = dual.labelExcesses(node, space);
        for (Label label = 0; label < sizeOf(excesses); ++label)
            if (label != point.labeling[node] && (excesses[label] <= tolerance || point.weight(node, label) > 0))
                kept[node].push_back(label);
    }
    return kept;
}

LpSolution solveWithin(LpEffort& effort, const Model& costs)
{
    reserveLp(localPolytopeSize(costs), effort.limits);
    return solveLp(costs, effort.budget, effort.worker, effort.limits);
}

int entriesUpTo(double limit, const Model& model)
{
    double count = 0;
    for (const WeightedFunction& function : model.functions())
        function.forEachCost([&](double cost, double times) { count += cost <= limit ? times : 0; });
    return static_cast<int>(count);
}

bool differ(const Model& model, const LpPoint& first, const LpPoint& second, double tolerance)
{
    for (int node = 0; node < model.variableCount(); ++node)
        if (first.leaves(second.labeling, node) || second.fractions.contains(node))
            for (Label label = 0; label < model.labelCount(node); ++label)
                if (std::abs(first.weight(node, label) - second.weight(node, label)) > lpTolerance)
                    return true;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (std::abs(first.cost(model, factor) - second.cost(model, factor)) > tolerance)
            return true;
    return false;
}

void growUntilOptimal(const Model& model, Dual dual, const Labeling& labeling, double tolerance, LpEffort& effort,
                      LpOptimum& optimum)
{
    // An ascent leaves most labels tied. In this iteration the nodes win their margins back.
    Beliefs beliefs(dual.nodeCount());
    iterate(dual, dual.graph().sweepOrder(), {.lambda = tuning::exactLp::lambda}, beliefs, effort.limits);
    const double gap = labeling.empty() ? 0 : dual.energy(labeling) - dual.bound();
    PricingMargins margins{tolerance / 2, std::max(priceTolerance, tuning::exactLp::nearGapShare * gap)};

    KeptLabels kept = firstKeptLabels(dual, labeling);
    optimum.isInfeasible = dual.constant == forbidden || std::ranges::any_of(kept, &Labeling::empty);
    bool isNormalized = true;
    double columns = 0;
    for (int checks = 0; !optimum.isInfeasible && effort.budget > 0 && checks < tuning::exactLp::maxChecks;) {
        // Each round starts Clp anew, so a large part of a small LP is better solved once, as a whole.
        if (const double whole = lpSize(dual.graph()); whole <= effort.maxColumns
            && columns > std::max(tuning::exactLp::cheapColumns, tuning::exactLp::wholeShare * whole))
            kept = firstKeptLabels(dual, {});
        const RestrictedLp restricted(dual, kept, effort.maxColumns);
        if (restricted.isTooLarge())
            break;
        columns += restricted.columns();
        Flags changed = isNormalized ? nodesWithCheaperLabels(dual, kept) : Flags(dual.nodeCount());
        restricted.emptyOtherTables(dual, changed, std::exchange(isNormalized, false));
        const LpSolution solution = solveWithin(effort, restricted.costs(dual));
        optimum.isInfeasible = labeling.empty() && solution.status == LpSolution::Status::Infeasible;
        if (solution.status != LpSolution::Status::Optimal)
            break;
        restricted.addMessages(solution, dual, changed);
        optimum.point = restricted.pointOf(solution, dual.graph());
        if (keepCheapLabels(dual, *optimum.point, std::move(changed), margins, kept, effort.budget, effort.limits)) {
            margins.reach += tuning::exactLp::reachPerRound;
            continue;
        }
        // Only the bound, computed anew, proves anything. Clp's prices may have been cut off, or be too rough.
        dual.normalize(effort.limits);
        isNormalized = true;
        ++checks;
        optimum.cost = optimum.point->energy(model);
        if (optimum.cost - dual.bound() <= std::max(tolerance, priceTolerance * (1 + std::abs(gap)))) {
            optimum.dual = std::make_shared<const Dual>(std::move(dual));
            return;
        }
    }
}

} // namespace

LpOptimum findLpOptimum(const Model& model, Dual dual, const Labeling& labeling, double tolerance, LpEffort& effort)
{
    LpOptimum optimum;
    try {
        growUntilOptimal(model, std::move(dual), labeling, tolerance, effort, optimum);
    } catch (const Stopped&) {
        // The point so far may already show that the LP is loose.
    }
    if (optimum.point && !optimum.dual)
        optimum.cost = optimum.point->energy(model);
    return optimum;
}

// The optima are the points that use only what costs nothing in an optimal dual. Among those, random costs and their
// negatives lead to opposite ends.
std::optional<bool> hasOtherOptimum(const Model& model, Dual dual, const LpPoint& point, double tolerance,
                                    LpEffort& effort)
{
    tolerance = std::max(tolerance, 10 * priceTolerance);
    const KeptLabels kept = tiedLabels(dual, point, tolerance, effort.limits);
    const RestrictedLp restricted(dual, kept, effort.maxColumns);
    if (restricted.isTooLarge())
        return std::nullopt;
    Flags changed(dual.nodeCount());
    restricted.emptyOtherTables(dual, changed, true);
    const Model costs = restricted.costs(dual);
    // The point is a vertex, so no other uses only what it uses.
    if (entriesUpTo(tolerance, costs) == restricted.entriesUsedBy(point))
        return false;

    for (const double sign : {1, -1}) {
        Random random(1);
        const Model optima = mapFunctions(costs, [&](const WeightedFunction& function) {
            // The nodes' weights are to decide, and the tables' only where those cannot move.
            const double size = function.arity() == 1 ? sign : 1e-3 * sign;
            return mapCosts(function,
                            [&](double cost) { return cost > tolerance ? forbidden : size * random.uniform(); });
        });
        const LpSolution other = solveWithin(effort, optima);
        if (other.status != LpSolution::Status::Optimal)
            return std::nullopt;
        if (differ(model, point, restricted.pointOf(other, dual.graph()), tolerance))
            return true;
    }
    return false;
}

} // namespace tightrope
