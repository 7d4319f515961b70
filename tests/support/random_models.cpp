#include "tests/support/random_models.h"

#include "core/model/constraint_tables.h"
#include "core/model/function_algebra.h"
#include "core/model/matching.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <functional>
#include <map>

namespace tightrope::testing
{
namespace
{

using CostSource = std::function<double()>;

CostSource costStyle(Random& random)
{
    const double forbiddenShare = std::array{0.0, 0.0, 0.1, 0.35}[random.below(4)];
    const int style = random.below(7);
    return [&random, forbiddenShare, style]() -> double {
        if (random.chance(forbiddenShare))
            return random.chance(0.5) ? forbidden : 1e99;
        switch (style) {
        case 0:
            return random.below(2);
        case 1:
            return random.below(9) - 4;
        case 2:
            return random.chance(0.25) ? std::array{1e7, 1e12, 1e15}[random.below(3)] : 1e-3 * random.below(20);
        case 3:
            return random.chance(0.1) ? std::array{-1e15, 1e15, -1e9, 1e9}[random.below(4)] : 1e-3 * random.below(20);
        case 4:
            return random.below(3) + 2e-6 * random.below(4);
        default:
            return random.uniform(-5, 5);
        }
    };
}

CostFunction randomFunction(const Shape& shape, Random& random, const CostSource& cost)
{
    const int kind = random.below(6);
    if (kind == 0 && !shape.empty())
        return {shape, PottsCosts{cost(), cost()}};
    if (kind == 1 && shape.size() == 2)
        return {shape, TruncatedCosts{random.below(5) - 1.0, 1.0 + random.below(4), random.chance(0.5)}};
    if (kind == 2) {
        SparseCosts costs{cost(), {}, {}};
        for (int left = random.below(6); left > 0; --left) {
            for (const int labels : shape)
                costs.tuples.push_back(random.below(labels));
            costs.values.push_back(cost());
        }
        return {shape, std::move(costs)};
    }
    std::vector<double> values(static_cast<std::size_t>(entryCount(shape)));
    std::generate(values.begin(), values.end(), cost);
    return {shape, DenseCosts{std::move(values)}};
}

void addDense(Model& model, std::span<const int> scope, const CostSource& cost)
{
    std::vector<double> values(static_cast<std::size_t>(entryCount(model.shapeOf(scope))));
    std::generate(values.begin(), values.end(), cost);
    model.addFactor({model.shapeOf(scope), DenseCosts{std::move(values)}}, scope);
}

/// Puts most factors under a weight and into a term. Those of one shape often come to share their costs.
void addWeights(Model& model, Random& random)
{
    constexpr std::array weights{-1.0, -2.5, 0.0, 0.1, 1.0, 3.0, 1e-3, 1e6, -1e6};
    constexpr std::array terms{"", "data", "layer2", "3 d"};
    std::map<Shape, CostFunction> shared;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const CostFunction own = model.function(factor).unweighted();
        if (random.chance(0.4))
            shared.erase(own.shape());
        const CostFunction& costs = shared.try_emplace(own.shape(), own).first->second;
        model.redefineFunction(model.functionIndex(factor), {costs, weights[random.below(sizeOf(weights))]});
        model.setTerm(factor, terms[random.below(sizeOf(terms))]);
    }
}

} // namespace

Constraint randomConstraint(const Model& model, Random& random)
{
    using Kind = Constraint::Kind;
    Constraint constraint{static_cast<Kind>(random.below(3))};
    for (int left = 2 + random.below(3); left > 0; --left)
        if (const int variable = random.below(model.variableCount());
            std::ranges::count(constraint.scope, variable) == 0)
            constraint.scope.push_back(variable);
    if (constraint.kind == Kind::AllDifferent && random.chance(0.5))
        return constraint;
    for (const int variable : constraint.scope)
        for (double& number : constraint.numbers.emplace_back(model.labelCount(variable)))
            number = constraint.kind == Kind::AtMostOne ? random.below(2) : random.below(6) - 1;
    if (constraint.kind == Kind::Linear) {
        constraint.atLeast = random.chance(0.3) ? -forbidden : random.below(5);
        constraint.atMost = random.chance(0.3) ? forbidden : 4 + random.below(4);
    }
    return constraint;
}

Model awkwardModel(std::uint64_t seed)
{
    Random random(seed);
    const CostSource cost = costStyle(random);
    Model model;
    const int variables = random.below(9);
    const int mostLabels = variables <= 3 ? 12 : variables <= 5 ? 6 : 3;
    for (int variable = 0; variable < variables; ++variable)
        model.addVariable(random.chance(0.1) ? 1 : 2 + random.below(mostLabels - 1));
    const bool pairwise = random.chance(0.5);
    for (int left = random.below(3 * variables + 3); left > 0; --left) {
        const int arity =
            std::min(variables, std::array{0, 1, 1, 2, 2, 2, 2, 2, 3, 4}[random.below(pairwise ? 8 : 10)]);
        std::vector<int> scope;
        while (sizeOf(scope) < arity)
            if (const int variable = random.below(variables); std::count(scope.begin(), scope.end(), variable) == 0)
                scope.push_back(variable);
        model.addFactor(randomFunction(model.shapeOf(scope), random, cost), scope);
    }
    if (random.chance(0.05))
        model.energyLimit = random.below(8);
    if (random.chance(0.35))
        addWeights(model, random);
    if (variables > 0 && random.chance(0.1))
        addConstraint(model, randomConstraint(model, random));
    return model;
}

Model genericModel(std::uint64_t seed, int variables, int labels, double density)
{
    Random random(seed);
    Model model;
    for (int variable = 0; variable < variables; ++variable) {
        const double strength = random.chance(0.5) ? 1 : 12;
        addDense(model, std::array{model.addVariable(labels)}, [&] { return random.uniform(0, strength); });
        for (int other = 0; other < variable; ++other)
            if (random.chance(density))
                addDense(model, std::array{other, variable}, [&] { return random.uniform(0, 4); });
    }
    return model;
}

Model modelWithHugeCosts(std::uint64_t seed)
{
    Random random(seed);
    const double huge = std::array{1e9, 1e17, 1e23, 1e25, 1e28}[seed % 5];
    const auto raise = [&](double cost) { return random.chance(0.45) ? huge * random.uniform(1, 2) : cost; };
    return mapFunctions(genericModel(seed, 6, 3, 0.8),
                        [&](const WeightedFunction& function) { return mapCosts(function, raise); });
}

Model smallMatching(std::uint64_t seed)
{
    Random random(seed);
    const CostSource cost = costStyle(random);
    Matching matching{4 + random.below(4), 3 + random.below(4), {}, {}, {}};
    for (int left = 0; left < matching.leftCount; ++left)
        for (int count = 1 + random.below(3); count > 0; --count)
            matching.candidates.push_back({left, random.below(matching.rightCount), cost() - 6});
    for (int left = random.below(40); left > 0; --left)
        matching.pairs.push_back(
            {random.below(sizeOf(matching.candidates)), random.below(sizeOf(matching.candidates)), cost()});
    return toModel(matching);
}

Model stripModel(std::uint64_t seed, int width, int length, int labels)
{
    Random random(seed);
    const bool whole = random.chance(0.5);
    const auto below = [&](int limit) { return whole ? random.below(limit) : random.uniform(0, limit); };
    Model model;
    const int smooth = model.addFunction({{labels, labels}, TruncatedCosts{2, 1.0 + random.below(2)}});
    bool hardStretch = false;
    for (int node = 0; node < width * length; ++node) {
        if (node % (4 * width) == 0)
            hardStretch = random.chance(0.2);
        addDense(model, std::array{model.addVariable(labels)}, [&] { return below(hardStretch ? 3 : 20); });
        for (const int other : {node % width > 0 ? node - 1 : -1, node - width}) {
            if (other >= 0 && hardStretch)
                addDense(model, std::array{other, node}, [&] { return random.chance(0.03) ? forbidden : below(8); });
            else if (other >= 0)
                model.addFactor(smooth, std::array{other, node});
        }
        if (hardStretch && node >= width && random.chance(0.2))
            addDense(model, std::array{node, node - width, node - 1}, [&] { return below(4); });
    }
    if (random.chance(0.3)) {
        const CostFunction shared(model.functions()[smooth].unweighted());
        for (int factor = 0; factor < model.factorCount(); ++factor)
            if (model.functionIndex(factor) == smooth && random.chance(0.8))
                model.replaceFunction(factor, {shared, below(4) - 1});
    }
    return model;
}

Model gridWithHugeCosts(std::uint64_t seed, int width, int length, double huge, bool asBands)
{
    Random random(seed);
    Model model;
    for (int node = 0; node < width * length; ++node) {
        addDense(model, std::array{model.addVariable(4)}, [&] { return random.uniform(0, 2); });
        for (const int other : {node % width > 0 ? node - 1 : -1, node - width}) {
            int entry = -1;
            const auto cost = [&] {
                ++entry;
                const int distance = std::abs(entry / 4 - entry % 4);
                if (asBands)
                    return distance > 1 ? huge : 0.4 * distance;
                return entry > 0 && random.chance(0.4) ? huge : random.uniform(0, 2);
            };
            if (other >= 0)
                addDense(model, std::array{other, node}, cost);
        }
    }
    return model;
}

Labeling randomLabeling(const Model& model, Random& random)
{
    Labeling labeling;
    for (const int labels : model.labelCounts())
        labeling.push_back(random.below(labels));
    return labeling;
}

} // namespace tightrope::testing
