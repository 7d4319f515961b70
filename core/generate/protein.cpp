#include "core/generate/families.h"
#include "core/support/random.h"

#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

using Atom = std::array<double, 3>;

Atom stepFrom(const Atom& from, double length, Random& random)
{
    const Atom direction{random.normal(1), random.normal(1), random.normal(1)};
    const double scale = length / std::hypot(direction[0], direction[1], direction[2]);
    return {from[0] + scale * direction[0], from[1] + scale * direction[1], from[2] + scale * direction[2]};
}

/// A capped Lennard-Jones term, and a charge term that reaches every pair.
double interaction(const Atom& a, const Atom& b, double charges)
{
    const double distance = std::max(0.5, std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
    const double closeness = std::pow(4 / distance, 6);
    return std::min(10.0, 0.5 * (closeness * closeness - 2 * closeness)) + 4 * charges / (distance + 1);
}

} // namespace

// Residues pack into a ball. A label is a place for the tip of the side chain.
Model makeProtein(const Recipe& recipe)
{
    Random random(recipe.seed);
    Model model;
    std::vector<std::vector<Atom>> tips(recipe.size);
    std::vector<double> charges;
    for (std::vector<Atom>& places : tips) {
        const Atom backbone = stepFrom({}, 3.3 * std::cbrt(recipe.size * random.uniform()), random);
        const int labels = std::max(2, recipe.labels / 3 + random.below(4 * recipe.labels / 3 + 1));
        std::vector<double> strain;
        for (Label label = 0; label < labels; ++label) {
            places.push_back(stepFrom(backbone, 3, random));
            strain.push_back(tidy(random.uniform(0, 5)));
        }
        charges.push_back(random.uniform(-1, 1));
        model.addFactor({{labels}, DenseCosts{std::move(strain)}}, std::array{model.addVariable(labels)}, "strain");
    }
    for (int first = 0; first < recipe.size; ++first) {
        for (int second = first + 1; second < recipe.size; ++second) {
            DenseCosts costs;
            for (const Atom& a : tips[first])
                for (const Atom& b : tips[second])
                    costs.values.push_back(tidy(interaction(a, b, charges[first] * charges[second])));
            const std::array scope{first, second};
            model.addFactor({model.shapeOf(scope), std::move(costs)}, scope, "interaction");
        }
    }
    return model;
}

} // namespace tightrope
