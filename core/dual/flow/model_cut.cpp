#include "core/dual/flow/model_cut.h"

#include "core/dual/flow/choices.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <array>

namespace tightrope
{
namespace
{

/// Twice what one operation on doubles can lose, as a share of its result.
constexpr double lastPlace = 0x1p-52;

template <class Visit>
[[gnu::flatten]] void forEachFactor(const Model& model, const Limits& limits, Visit visit)
{
    Pacer pacer(limits);
    model.forEachFactor([&](std::span<const int> scope, const WeightedFunction& function, auto /*term*/) {
        pacer.step();
        visit(scope, function);
    });
}

/// To move is to take label 1.
Square squareOf(const WeightedFunction& function)
{
    if (const auto dense = function.unweighted().dense(); !dense.empty())
        return {function.weigh(dense[0]), function.weigh(dense[2]), function.weigh(dense[1]), function.weigh(dense[3])};
    const auto at = [&](Label first, Label second) { return function(std::array{first, second}); };
    return {at(0, 0), at(1, 0), at(0, 1), at(1, 1)};
}

double costAt(const WeightedFunction& function, Label label)
{
    return function(std::array{label});
}

/// A sum with a bound on its rounding errors.
struct Tally {
    double value = 0;
    double error = 0;

    void add(double term)
    {
        value += term;
        error += lastPlace * (std::abs(term) + std::abs(value));
    }
    /// The most that it can be below zero.
    double deficit() const { return value == forbidden ? 0 : std::max(0.0, error - value); }
};

/// How far the reparametrized square can lie above its minimum when neither node moves.
double excessAtRest(const Square& costs, const Messages& messages)
{
    const auto deficit = [&](double cost, double added) {
        Tally rise;
        rise.add(cost - costs.neither);
        rise.add(added);
        return rise.deficit();
    };
    return std::max({deficit(costs.first, messages.first), deficit(costs.second, messages.second),
                     deficit(costs.both, messages.first + messages.second)});
}

/// Under any messages, a labeling exceeds the bound by what its nodes and edges exceed their minima.
double gapOf(const Model& model, std::span<const Fixing> fixings, const Labeling& labeling, FlowNetwork& network,
             const Limits& limits)
{
    std::vector<Tally> ofChanging(model.variableCount());
    double gap = 0;
    int edge = 0;
    forEachFactor(model, limits, [&](std::span<const int> scope, const WeightedFunction& function) {
        if (scope.size() == 1)
            ofChanging[scope[0]].add(costAt(function, 1 - labeling[scope[0]]) - costAt(function, labeling[scope[0]]));
        if (scope.size() != 2)
            return;
        const Square costs = squareOf(function);
        const bool firstMoved = labeling[scope[0]] == 1;
        const bool secondMoved = labeling[scope[1]] == 1;
        const Messages moving = messagesOf(network, edge++, costs);
        const Messages changing{firstMoved ? -moving.first : moving.first,
                                secondMoved ? -moving.second : moving.second};
        gap += excessAtRest(costs.swapped(firstMoved, secondMoved), changing);
        ofChanging[scope[0]].add(-changing.first);
        ofChanging[scope[1]].add(-changing.second);
    });
    for (const Fixing& fixing : fixings)
        if (!fixing.allows(1 - labeling[fixing.variable]))
            ofChanging[fixing.variable].value = forbidden;
    for (const Tally& tally : ofChanging)
        gap += tally.deficit();
    // Twice the sum is more than it can have lost.
    return 2 * gap;
}

bool isEdge(const Square& costs)
{
    return costs.forbidsAtMostOne() && !costs.repels();
}

/// Returns false if a pair does not fit, or a node has no allowed label.
bool setCosts(const Model& model, std::span<const Fixing> fixings, FlowNetwork& network, const Limits& limits)
{
    bool fits = true;
    int edge = 0;
    forEachFactor(model, limits, [&](std::span<const int> scope, const WeightedFunction& function) {
        if (scope.size() == 1)
            network.excess(scope[0]) += costAt(function, 0) - costAt(function, 1);
        else if (scope.empty())
            fits = fits && function({}) < forbidden;
        else if (const Square costs = squareOf(function); isEdge(costs))
            setEdge(network, edge++, costs);
        else
            fits = false;
    });
    for (const Fixing& fixing : fixings)
        network.excess(fixing.variable) += fixing.allows(1) ? forbidden : -forbidden;
    for (int node = 0; node < network.nodeCount(); ++node)
        fits = fits && !std::isnan(network.excess(node));
    return fits;
}

} // namespace

std::optional<ModelCut> cutModel(const Model& model, std::span<const Fixing> fixings, const Limits& limits)
{
    if (!std::ranges::all_of(model.labelCounts(), [](int labels) { return labels == 2; }))
        return std::nullopt;
    if (!model.allFunctions([](const WeightedFunction& function) { return function.arity() <= 2; }))
        return std::nullopt;
    if (!limits.canAllocate(FlowNetwork::bytesFor(model.variableCount(), model.factorCount())))
        throw std::bad_alloc();
    FlowNetwork network(
        model.variableCount(),
        [&](auto visit) {
            forEachFactor(model, limits, [&](std::span<const int> scope, const auto& /*function*/) {
                if (scope.size() == 2)
                    visit(scope[0], scope[1]);
            });
        },
        limits);
    if (!setCosts(model, fixings, network, limits) || !network.maximize(limits))
        return std::nullopt;
    ModelCut cut{Labeling(model.variableCount())};
    for (int node = 0; node < model.variableCount(); ++node)
        cut.labeling[node] = network.isWithSource(node) ? 1 : 0;
    cut.gap = gapOf(model, fixings, cut.labeling, network, limits);
    return cut;
}

} // namespace tightrope
