#include "core/analysis/regions.h"

#include "core/dual/storage/structure.h"
#include "core/dual/storage/subproblem.h"
#include "core/exact/builtin_solver.h"
#include "core/exact/lp_solver.h"
#include "core/model/constraint_tables.h"
#include "core/model/function_algebra.h"
#include "core/model/precision.h"
#include "core/support/limits.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <array>
#include <map>

namespace tightrope
{
namespace
{

/// The region's LP, with the labeling's place in it.
struct LocalLp {
    Subproblem reduced;
    bool hasAllLabels;
    Labeling labeling;
};

LocalLp localLp(const std::vector<int>& nodes, const Dual& plain, const Labeling& labeling)
{
    Subproblem region = conditionOn(plain, nodes, labeling);
    const Reduction& reduction = region.reduction;
    const Labeling chosen = reduction.project(labeling);
    Workspace space(plain.graph());
    for (int kept = region.dual.graph().maxStride();; kept = 2 * kept / 3) {
        Subproblem reduced = cutOut(region.dual, indicesBelow(region.dual.nodeCount()));
        if (lpSize(reduced.dual.graph()) <= tuning::diagnosis::maxRegionColumns || kept < 2) {
            const bool whole = kept == region.dual.graph().maxStride();
            Labeling projected = reduced.reduction.project(chosen);
            reduced.reduction = reduction.then(reduced.reduction);
            return {std::move(reduced), whole, std::move(projected)};
        }
        for (int node = 0; node < region.dual.nodeCount(); ++node) {
            const std::vector<double> excesses = plain.labelExcesses(reduction.nodes[node], space);
            const auto labels = reduction.labelsOf(node);
            Labeling order = indicesBelow(region.dual.graph().labelCounts[node]);
            std::stable_sort(order.begin(), order.end(),
                             [&](Label a, Label b) { return excesses[labels[a]] < excesses[labels[b]]; });
            for (int rank = std::max(2, 2 * kept / 3); rank < sizeOf(order); ++rank)
                if (order[rank] != chosen[node])
                    region.dual.forbid(node, order[rank]);
        }
    }
}

/// The point's weights where it leaves the labeling, in the model's terms.
std::vector<Region::Weight> departures(const LocalLp& lp, const std::vector<std::vector<double>>& point)
{
    std::vector<Region::Weight> weights;
    const Reduction& reduction = lp.reduced.reduction;
    for (int node = 0; node < sizeOf(lp.labeling); ++node) {
        const std::vector<double>& own = point[node];
        for (Label label = 0; own[lp.labeling[node]] < 1 - lpTolerance && label < sizeOf(own); ++label)
            if (own[label] > lpTolerance)
                weights.push_back({reduction.nodes[node], reduction.labelsOf(node)[label], own[label]});
    }
    return weights;
}

/// With the labeling made a little dearer, whatever ties with it wins.
Dual nudgedAwayFrom(const Labeling& labeling, Dual dual, double tolerance)
{
    for (int node = 0; node < dual.nodeCount(); ++node)
        dual.unary(node)[labeling[node]] += 10 * tolerance;
    dual.refreshNodeMinima();
    return dual;
}

/// Another labeling of the same cost, as a point; empty if a short search finds none. Where much is tied, that is far
/// quicker than the simplex method.
std::vector<Region::Weight> tiedLabeling(const LocalLp& lp, double tolerance, const Limits& limits)
{
    const Dual& dual = lp.reduced.dual;
    const SearchRequest request{.slack = tolerance, .start = lp.labeling, .budget = 30 * dual.graph().work()};
    const SearchResult other = BuiltinSolver().solve(nudgedAwayFrom(lp.labeling, dual, tolerance), request, limits);
    if (other.energy == forbidden || dual.energy(other.labeling) > dual.energy(lp.labeling) + tolerance)
        return {};
    std::vector<std::vector<double>> point;
    for (int node = 0; node < dual.nodeCount(); ++node)
        point.emplace_back(dual.graph().labelCounts[node])[other.labeling[node]] = 1;
    return departures(lp, point);
}

/// The nodes next to the region are freed too, unless that would double it, as on a dense graph.
std::vector<int> withMargin(const Graph& graph, const std::vector<int>& nodes)
{
    std::vector<int> wider = nodes;
    for (const int node : nodes)
        graph.forNeighbours(node, [&](int neighbour) { wider.push_back(neighbour); });
    std::sort(wider.begin(), wider.end());
    wider.erase(std::unique(wider.begin(), wider.end()), wider.end());
    return wider.size() <= 2 * nodes.size() + 12 ? wider : nodes;
}

/// The factors that touch a region, and whether a point can be followed in it alone.
struct Reach {
    std::vector<int> factors;
    bool isApart = true;
};

/// A factor on several regions goes to one in which the point leaves the labeling.
std::vector<Reach> reachesOf(const std::vector<Region>& regions, const Model& model, const LpPoint& point,
                             const Labeling& labeling)
{
    std::vector<int> regionOf(model.variableCount(), -1);
    for (int region = 0; region < sizeOf(regions); ++region)
        for (const int node : regions[region].nodes)
            regionOf[node] = region;
    std::vector<Reach> reaches(regions.size());
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto scope = model.scope(factor);
        int owner = -1;
        for (const int node : scope)
            if (regionOf[node] >= 0 && (owner < 0 || point.leaves(labeling, node)))
                owner = regionOf[node];
        if (owner < 0 || isTooWideForTheLp(model.function(factor)))
            continue;
        reaches[owner].factors.push_back(factor);
        if (std::ranges::any_of(scope,
                                [&](int node) { return regionOf[node] != owner && point.leaves(labeling, node); }))
            for (const int node : scope)
                if (regionOf[node] >= 0)
                    reaches[regionOf[node]].isApart = false;
    }
    return reaches;
}

} // namespace

std::string causeName(Cause cause)
{
    constexpr std::array names{"undecided", "loose", "ties", "not_converged"};
    return names.at(static_cast<std::size_t>(cause));
}

std::vector<Region> rankRegions(const Dual& dual, Flags doubts, const Attribution& attribution)
{
    for (const int node : flaggedIndices(doubts))
        doubts[node] = dual.aliveCount(node) > 1 ? 1 : 0;
    std::vector<Region> regions;
    for (auto& nodes : connectedGroups(dual, doubts)) {
        const double gap = std::accumulate(nodes.begin(), nodes.end(), 0.0,
                                           [&](double sum, int node) { return sum + attribution.nodeGaps[node]; });
        regions.push_back({std::move(nodes), gap});
    }
    std::stable_sort(regions.begin(), regions.end(), [](const Region& a, const Region& b) {
        return std::pair(a.gap, a.nodes.size()) > std::pair(b.gap, b.nodes.size());
    });
    return regions;
}

void diagnose(Region& region, const RegionSetting& setting, double& budget, Worker& worker)
{
    const LocalLp lp = localLp(withMargin(setting.plain.graph(), region.nodes), setting.plain, setting.labeling);
    const Dual& dual = lp.reduced.dual;
    if (sizeOf(lp.labeling) != dual.nodeCount())
        return;
    const double energy = dual.energy(lp.labeling);
    // Clp's own tolerances allow no finer one.
    const double tolerance = std::max({setting.tolerance, 1e-7, roundingAllowance(energy)});
    const bool isKnownTight = dual.bound() >= energy - tolerance;
    if (isKnownTight && !(region.point = tiedLabeling(lp, tolerance, setting.limits)).empty()) {
        region.cause = Cause::Ties;
        return;
    }
    if (lpSize(dual.graph()) > 4 * tuning::diagnosis::maxRegionColumns || budget <= 0)
        return;
    if (!isKnownTight) {
        const LpSolution best = solveLp(dual, budget, worker, setting.limits);
        if (best.status != LpSolution::Status::Optimal)
            return;
        if (best.value < energy - tolerance) {
            region.saving = energy - best.value;
            region.point = departures(lp, best.weights);
            // A cheaper point shows nothing if a cheaper labeling explains it.
            const SearchRequest request{
                .slack = tolerance / 4, .start = lp.labeling, .budget = tuning::diagnosis::regionSearch};
            if (region.saving > setting.gap + tolerance
                || BuiltinSolver().solve(dual, request, setting.limits).lowerBound > best.value + tolerance)
                region.cause = Cause::Loose;
            return;
        }
    }
    const LpSolution other = solveLp(nudgedAwayFrom(lp.labeling, dual, tolerance), budget, worker, setting.limits);
    if (other.status != LpSolution::Status::Optimal)
        return;
    region.point = departures(lp, other.weights);
    region.cause = !region.point.empty() ? Cause::Ties : lp.hasAllLabels ? Cause::NotConverged : Cause::Undecided;
}

void adoptPoint(std::vector<Region>& regions, const Model& model, const LpPoint& point, const Labeling& labeling,
                double margin)
{
    const std::vector<Reach> reaches = reachesOf(regions, model, point, labeling);
    for (int index = 0; index < sizeOf(regions); ++index) {
        Sum change;
        for (const int factor : reaches[index].factors)
            change += point.cost(model, factor, model.factorCost(factor, labeling));
        if (!reaches[index].isApart || -change.value() <= margin)
            continue;
        Region& region = regions[index];
        region.cause = Cause::Loose;
        region.saving = -change.value();
        for (const int node : region.nodes)
            for (Label label = 0; point.leaves(labeling, node) && label < model.labelCount(node); ++label)
                if (const double weight = point.weight(node, label); weight > lpTolerance)
                    region.point.push_back({node, label, weight});
    }
}

void splitGaps(std::vector<Region>& regions, const Model& model, const TermIndex& terms, const LpPoint& point,
               const Labeling& labeling, bool isOptimal)
{
    const std::vector<Reach> reaches = reachesOf(regions, model, point, labeling);
    for (int index = 0; index < sizeOf(regions); ++index) {
        Region& region = regions[index];
        region.terms = splitGap(model, terms, reaches[index].factors, labeling, &point);
        if (isOptimal)
            region.gap = std::accumulate(region.terms.begin(), region.terms.end(), 0.0,
                                         [](double sum, const TermGap& term) { return sum + term.gap; });
    }
    std::ranges::stable_sort(regions, std::greater<>(), &Region::gap);
}

void assignCycles(std::vector<Region>& regions, std::span<const Cycle> cycles)
{
    std::map<int, Region*> regionOf;
    for (Region& region : regions)
        for (const int node : region.nodes)
            regionOf[node] = &region;
    for (int index = 0; index < sizeOf(cycles); ++index) {
        std::map<Region*, int> votes;
        for (const int node : cycles[index].nodes)
            if (const auto found = regionOf.find(node); found != regionOf.end())
                ++votes[found->second];
        if (!votes.empty())
            std::ranges::max_element(votes, {}, [](const auto& vote) {
                return vote.second;
            })->first->cycles.push_back(index);
    }
}

Model regionModel(const Model& model, const std::vector<int>& nodes, const Labeling& labeling,
                  std::span<const Fixing> fixings)
{
    Model part;
    std::vector<int> indexOf(model.variableCount(), -1);
    for (const int node : nodes) {
        indexOf[node] = part.addVariable(model.labelCount(node));
        if (!model.variableNames.empty())
            part.variableNames.push_back(model.variableNames[node]);
        if (!model.labelNames.empty())
            part.labelNames.push_back(model.labelNames[node]);
    }
    const Labeling everyLabel =
        indicesBelow(nodes.empty() ? 0 : *std::max_element(model.labelCounts().begin(), model.labelCounts().end()));
    Sum constant;
    Renumbering renumbering{indexOf, std::vector(model.factorCount(), -1)};
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        std::vector<int> scope;
        std::vector<std::span<const Label>> labels;
        for (const int node : model.scope(factor)) {
            const bool isFree = indexOf[node] >= 0 && model.labelCount(node) > 1;
            labels.push_back(isFree ? std::span(everyLabel).first(model.labelCount(node))
                                    : std::span(&labeling[node], 1));
            if (isFree)
                scope.push_back(indexOf[node]);
        }
        if (scope.empty()) {
            constant += model.factorCost(factor, labeling);
            continue;
        }
        const WeightedFunction& function = model.function(factor);
        renumbering.factors[factor] = part.factorCount();
        part.addFactor(scope.size() == labels.size()
                           ? function
                           : function.withUnweighted(
                               restrictFunction(function.unweighted().as<LinearCosts>()
                                                    ? function.unweighted()
                                                    : CostFunction(function.shape(), function.unweighted().listed()),
                                                labels)),
                       scope, model.term(factor));
    }
    for (const int node : nodes)
        if (model.labelCount(node) == 1)
            renumbering.variables[node] = -1;
    carryConstraints(model, part, renumbering, labeling);
    for (const Fixing& fixing : fixings)
        if (indexOf[fixing.variable] >= 0)
            part.addFactor(
                {{model.labelCount(fixing.variable)},
                 SparseCosts{fixing.excludes ? 0 : forbidden, {fixing.label}, {fixing.excludes ? forbidden : 0}}},
                std::array{indexOf[fixing.variable]});
    part.addFactor({{}, DenseCosts{{constant.value()}}}, {});
    return part;
}

} // namespace tightrope
