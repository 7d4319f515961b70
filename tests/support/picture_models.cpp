#include "tests/support/picture_models.h"

#include "core/support/random.h"

namespace tightrope::testing
{
namespace
{

struct Costs {
    double below(int limit) { return areWhole ? random.below(limit) : random.uniform(0, limit); }

    std::vector<double> convex(int count)
    {
        std::vector<double> values{below(5)};
        for (double slope = -below(3 * count); std::ssize(values) < count; slope += random.chance(0.3) ? 0 : below(7))
            values.push_back(values.back() + slope);
        return values;
    }

    Random random;
    bool areWhole = random.chance(0.5);
};

DenseCosts randomSquare(Costs& costs, bool repels)
{
    std::vector<double> values{costs.below(6) - 2, costs.below(6), costs.below(6), costs.below(6) - 2};
    if (!repels)
        values[1] = std::max(values[1], values[0] + values[3] - values[2] + (costs.areWhole ? 0 : 1e-9));
    if (costs.random.chance(0.1))
        values[repels ? costs.random.below(4) : 1 + costs.random.below(2)] = forbidden;
    return {values};
}

WeightedFunction convexPair(Costs& costs, const Shape& shape)
{
    if (costs.random.chance(0.5))
        return {CostFunction(shape, TruncatedCosts{1, forbidden, costs.random.chance(0.5)}), costs.below(5)};
    const std::vector<double> byDifference = costs.convex(shape[0] + shape[1] - 1);
    DenseCosts table;
    for (Label row = 0; row < shape[0]; ++row)
        for (Label column = 0; column < shape[1]; ++column)
            table.values.push_back(byDifference[row - column + shape[1] - 1]);
    return {shape, table};
}

} // namespace

Model binaryModel(std::uint64_t seed, bool repels)
{
    Costs costs{Random(seed)};
    Model model;
    const int count = 2 + costs.random.below(9);
    for (int node = 0; node < count; ++node)
        model.addVariable(2);
    for (int left = costs.random.below(2 * count); left > 0; --left)
        model.addFactor({{2}, DenseCosts{{costs.below(8), costs.random.chance(0.05) ? forbidden : costs.below(8)}}},
                        std::array{costs.random.below(count)});
    const CostFunction potts({2, 2}, PottsCosts{0, 1});
    for (int left = 1 + costs.random.below(3 * count); left > 0; --left) {
        const int first = costs.random.below(count);
        const std::array scope{first, (first + 1 + costs.random.below(count - 1)) % count};
        if (costs.random.chance(0.3))
            model.addFactor({potts, costs.below(6) - (repels ? 2 : 0)}, scope);
        else
            model.addFactor({{2, 2}, randomSquare(costs, repels)}, scope);
    }
    return model;
}

Model convexModel(std::uint64_t seed)
{
    Costs costs{Random(seed)};
    Model model;
    const int count = 2 + costs.random.below(4);
    const int usual = 3 + costs.random.below(count > 3 ? 4 : 16);
    for (int node = 0; node < count; ++node) {
        std::vector<double> own = costs.convex(usual + (costs.random.chance(0.2) ? 1 : 0));
        if (costs.random.chance(0.1))
            own.front() = forbidden;
        const int labels = static_cast<int>(own.size());
        model.addFactor({{labels}, DenseCosts{own}}, std::array{model.addVariable(labels)});
        for (int other = 0; other < node; ++other) {
            const auto scope = costs.random.chance(0.5) ? std::array{other, node} : std::array{node, other};
            if (other == node - 1 || costs.random.chance(0.6))
                model.addFactor(convexPair(costs, model.shapeOf(scope)), scope);
        }
    }
    return model;
}

Model flatPicture(std::uint64_t seed, int width, int length, int labels, bool hasDiagonals)
{
    Costs costs{Random(seed)};
    std::vector<double> own(static_cast<std::size_t>(width) * length * labels);
    // Each pixel shuns some labels, and is nearly indifferent to the others.
    std::ranges::generate(own, [&] { return costs.random.chance(0.4) ? 40 : costs.below(2); });
    Grid grid({length, width}, {{labels}, own}, {{labels, labels}, PottsCosts{0, 1}});
    std::vector<std::vector<int>> offsets{{0, 1}, {1, 0}, {1, 1}};
    offsets.resize(hasDiagonals ? 3 : 2);
    for (const std::vector<int>& offset : offsets)
        grid.addEdgesBy(offset, [&](int /*from*/, int /*to*/) { return 4 + costs.below(3); });
    Model model;
    model.addGrid(std::move(grid));
    return model;
}

} // namespace tightrope::testing
