#include "core/dual/ascent/constraint_steps.h"

#include "core/model/assignment.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{

namespace
{

/// As the price rises past it, the sum under the nodes' best labels falls by `drop`.
struct Kink {
    double price;
    double drop;
};

/// Follows the node's best label as the change of the price goes from minus to plus infinity. Returns its first
/// coefficient.
double addKinks(const double* costs, std::span<const double> coefficients, std::vector<Kink>& kinks)
{
    Label best = -1;
    for (Label label = 0; label < sizeOf(coefficients); ++label)
        if (costs[label] < forbidden
            && (best < 0
                || std::pair(-coefficients[label], costs[label]) < std::pair(-coefficients[best], costs[best])))
            best = label;
    const double first = best < 0 ? 0 : coefficients[best];
    while (best >= 0) {
        Kink kink{forbidden, 0};
        Label next = -1;
        for (Label label = 0; label < sizeOf(coefficients); ++label) {
            if (const double drop = coefficients[best] - coefficients[label];
                drop > 0 && (costs[label] - costs[best]) / drop < kink.price) {
                kink = {(costs[label] - costs[best]) / drop, drop};
                next = label;
            }
        }
        if ((best = next) >= 0)
            kinks.push_back(kink);
    }
    return first;
}

// The bound is concave in the price, and its slope is the sum less the limit. Of a flat top the middle is taken, which
// leaves the nodes the widest margins.
double bestPrice(const Dual& dual, int index, Workspace& space, std::vector<Kink>& kinks)
{
    const LinearFactor& factor = dual.graph().linear[index];
    const double before = dual.linearPrice(index);
    kinks.clear();
    double most = 0;
    factor.forEachNode([&](int node, std::span<const double> coefficients) {
        dual.reparametrizedUnary(node, space.costs());
        most += addKinks(space.costs(), coefficients, kinks);
    });
    double least = most;
    for (const Kink& kink : kinks)
        least -= kink.drop;
    const double atLeast = std::max(factor.costs().atLeast, std::min(least, factor.costs().atMost) - 1);
    const double atMost = std::min(factor.costs().atMost, std::max(most, atLeast) + 1);
    kinks.push_back({-before, atMost - atLeast});
    std::ranges::sort(kinks, {}, &Kink::price);

    double slope = most - atLeast;
    if (slope < 0)
        return -forbidden;
    std::optional<double> flatFrom;
    for (const Kink& kink : kinks) {
        slope -= kink.drop;
        if (slope < 0)
            return before + (flatFrom.value_or(kink.price) + kink.price) / 2;
        if (slope == 0 && !flatFrom)
            flatFrom = kink.price;
    }
    return slope > 0 ? forbidden : before + flatFrom.value_or(0);
}

/// Returns whether it has forbidden a label.
bool propagate(Dual& dual, const LinearFactor& factor)
{
    const auto rangeOf = [&dual](int node, std::span<const double> coefficients) {
        std::pair range{forbidden, -forbidden};
        for (Label label = 0; label < sizeOf(coefficients); ++label)
            if (dual.isAlive(node, label))
                range = {std::min(range.first, coefficients[label]), std::max(range.second, coefficients[label])};
        return range.first < forbidden ? range : std::pair(0.0, 0.0);
    };
    Sum least;
    Sum most;
    factor.forEachNode([&](int node, std::span<const double> coefficients) {
        const auto [low, high] = rangeOf(node, coefficients);
        least += low;
        most += high;
    });
    const double roomUp = factor.costs().atMost - least.value();
    const double roomDown = most.value() - factor.costs().atLeast;
    if (roomUp < 0 || roomDown < 0) {
        dual.constant = forbidden;
        return false;
    }
    bool hasChanged = false;
    factor.forEachNode([&](int node, std::span<const double> coefficients) {
        const auto [low, high] = rangeOf(node, coefficients);
        for (Label label = 0; label < sizeOf(coefficients); ++label) {
            if (dual.isAlive(node, label)
                && (coefficients[label] - low > roomUp || high - coefficients[label] > roomDown)) {
                dual.forbid(node, label);
                hasChanged = true;
            }
        }
    });
    return hasChanged;
}

/// For each place of a label among the dual's unaries, its member in the block; -1 if there is none.
std::vector<int> blockMembers(const Graph& graph)
{
    std::vector<int> members(graph.unarySize(), -1);
    const auto placeOf = [&](int member) -> int& {
        return members[graph.node(graph.members[member].node).unary + graph.members[member].label];
    };
    for (int index = 0; index < graph.cliqueCount(); ++index) {
        const IndexRange clique = graph.clique(index);
        bool isApart = true;
        for (int member = clique.begin; isApart && !graph.isAssignment() && member < clique.end; ++member)
            isApart = placeOf(member) < 0;
        for (int member = clique.begin; isApart && member < clique.end; ++member)
            placeOf(member) = member;
    }
    return members;
}

} // namespace

void priceLinearFactors(Dual& dual)
{
    Workspace space(dual.graph());
    std::vector<Kink> kinks;
    // The unaries and the constant cancel each other. Beyond this, the rounding error of that would show in the bound.
    const double mostMoved = tuning::linear::maxMovedShare * std::max(1e3, std::abs(dual.bound()));
    for (int index = 0; mostMoved < forbidden && index < sizeOf(dual.graph().linear); ++index) {
        double mass = 1e-300;
        for (const double coefficient : dual.graph().linear[index].costs().coefficients)
            mass += std::abs(coefficient);
        const double highest = std::min(mostMoved / mass, 1e200);
        dual.setLinearPrice(index, std::clamp(bestPrice(dual, index, space, kinks), -highest, highest));
    }
    dual.refreshNodeMinima();
}

void propagateLinearFactors(Dual& dual)
{
    for (bool hasChanged = true; std::exchange(hasChanged, false) && dual.constant < forbidden;)
        for (const LinearFactor& factor : dual.graph().linear)
            hasChanged = (factor.costs().isHard() && propagate(dual, factor)) || hasChanged;
}

std::optional<Labeling> solveAssignmentBlock(Dual& dual, const Limits& limits)
{
    const Graph& graph = dual.graph();
    const std::vector<int> members = blockMembers(graph);
    Assignment assignment{graph.cliqueCount()};
    assignment.groups.reserve(members.size());
    assignment.costs.reserve(members.size());
    Workspace space(graph);
    for (int node = 0; node < graph.nodeCount(); ++node) {
        // Where the block is all there is, the messages need not be taken off and added again.
        const double* costs =
            graph.isAssignment() ? dual.unary(node) : (dual.reparametrizedUnary(node, space.costs()), space.costs());
        for (Label label = 0; label < graph.labelCounts[node]; ++label) {
            const int member = members[graph.node(node).unary + label];
            assignment.addOption(member < 0 ? -1 : graph.members[member].clique,
                                 costs[label] + (member < 0 || graph.isAssignment() ? 0 : dual.cliqueMessages[member]));
        }
        assignment.endRow();
    }
    AssignmentSolution solution = solveAssignment(assignment, limits);
    if (solution.obstacle) {
        dual.constant = forbidden;
        return std::nullopt;
    }
    for (int member = 0; member < sizeOf(graph.members); ++member)
        if (const auto& [node, label, clique] = graph.members[member]; dual.cliqueMessages[member] < forbidden
            && (graph.isAssignment() || members[graph.node(node).unary + label] == member))
            dual.cliqueMessages[member] = -solution.prices[clique];
    dual.refreshNodeMinima();
    return std::move(solution.choices);
}

} // namespace tightrope
