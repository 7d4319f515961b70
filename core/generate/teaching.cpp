// Tiny models with small whole costs, for following the method by hand.
#include "core/generate/families.h"
#include "core/support/random.h"

#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

Model randomNodes(int count, int labels, int costsBelow, Random& random)
{
    Model model;
    for (int node = 0; node < count; ++node) {
        std::vector<double> costs(labels);
        std::generate(costs.begin(), costs.end(), [&] { return random.below(costsBelow); });
        model.addFactor({{labels}, DenseCosts{std::move(costs)}}, std::array{model.addVariable(labels)}, "data");
    }
    return model;
}

/// A positive weight is the price of differing, a negative one the price of agreeing.
void couple(Model& model, int first, int second, double weight)
{
    const std::array scope{first, second};
    model.addFactor({model.shapeOf(scope), PottsCosts{std::max(0.0, -weight), std::max(0.0, weight)}}, scope,
                    "coupling");
}

} // namespace

Model makeChain(const Recipe& recipe)
{
    Random random(recipe.seed);
    Model model = randomNodes(recipe.size, recipe.labels, 10, random);
    for (int node = 1; node < recipe.size; ++node)
        couple(model, node - 1, node, 3);
    return model;
}

// An odd number of edges repel, so no labeling of two labels pleases them all. Further labels are dear.
Model makeFrustratedCycle(const Recipe& recipe)
{
    Model model;
    for (int node = 0; node < recipe.size; ++node) {
        std::vector<double> costs(recipe.labels, 9);
        costs[0] = 0;
        costs[1] = node == 0 ? 1 : 0;
        model.addFactor({{recipe.labels}, DenseCosts{std::move(costs)}}, std::array{model.addVariable(recipe.labels)},
                        "data");
    }
    for (int node = 1; node < recipe.size; ++node)
        couple(model, node - 1, node, -4);
    couple(model, 0, recipe.size - 1, recipe.size % 2 == 1 ? -4 : 4);
    return model;
}

Model makeSpinGlass(const Recipe& recipe)
{
    Random random(recipe.seed);
    const int width = static_cast<int>(std::lround(std::sqrt(recipe.size)));
    const int count = width * std::max(2, recipe.size / width);
    Model model = randomNodes(count, recipe.labels, 16, random);
    const auto weight = [&] {
        const int strength = 2 + random.below(7);
        return random.chance(0.4) ? -strength : strength;
    };
    for (int node = 0; node < count; ++node) {
        if ((node + 1) % width != 0)
            couple(model, node, node + 1, weight());
        if (node + width < count)
            couple(model, node, node + width, weight());
    }
    return model;
}

Model makeTorus(const Recipe& recipe)
{
    constexpr double deviation = 1e5;
    Random random(recipe.seed);
    const int width = std::max(3, static_cast<int>(std::lround(std::sqrt(recipe.size))));
    Model model;
    while (model.variableCount() < width * width)
        model.addVariable(recipe.labels);
    for (int node = 0; node < width * width; ++node) {
        for (const int other : {node - node % width + (node + 1) % width, (node + width) % (width * width)}) {
            const double coupling = std::round(random.normal(deviation));
            model.addFactor({{recipe.labels, recipe.labels}, PottsCosts{-coupling, coupling}},
                            std::array{std::min(node, other), std::max(node, other)}, "coupling");
        }
    }
    return model;
}

Model makeDenseGraph(const Recipe& recipe)
{
    Random random(recipe.seed);
    Model model = makeFrustratedCycle({3, recipe.labels});
    for (int node = 3; node < recipe.size; ++node) {
        std::vector<double> costs(recipe.labels, recipe.size);
        costs[random.below(recipe.labels)] = 0;
        model.addFactor({{recipe.labels}, DenseCosts{std::move(costs)}}, std::array{model.addVariable(recipe.labels)},
                        "data");
        for (int other = 0; other < node; ++other)
            couple(model, other, node, random.chance(0.5) ? 0.25 : -0.25);
    }
    return model;
}

} // namespace tightrope
