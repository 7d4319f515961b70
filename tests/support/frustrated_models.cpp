#include "tests/support/frustrated_models.h"

#include "core/model/function_algebra.h"
#include "core/support/random.h"
#include "core/support/ranges.h"

#include <cmath>
#include <functional>

namespace tightrope::testing
{
namespace
{

class Builder
{
public:
    explicit Builder(std::uint64_t seed)
        : random(seed)
        , m_unit(std::array{0.0, 0.0, 1.0, 1e-3, 1e4}[random.below(5)])
    {
    }

    void addVariables(int count, const std::function<int()>& labels, double field)
    {
        for (int variable = 0; variable < count; ++variable)
            addTable({model.addVariable(labels())}, [&](const Labeling&) { return random.normal(field); });
    }

    void addTable(const std::vector<int>& scope, const std::function<double(const Labeling&)>& cost)
    {
        const Shape shape = model.shapeOf(scope);
        Labeling tuple(scope.size());
        std::vector<double> costs(static_cast<std::size_t>(entryCount(shape)));
        for (double& entry : costs) {
            entry = m_unit > 0 ? m_unit * std::round(cost(tuple)) : cost(tuple);
            nextTuple(tuple, shape);
        }
        model.addFactor({shape, DenseCosts{costs}}, scope);
    }

    void forPairs(double density, const std::function<void(const std::vector<int>&)>& add)
    {
        for (int first = 0; first < model.variableCount(); ++first)
            for (int second = 0; second < first; ++second)
                if (random.chance(density))
                    add(random.chance(0.5) ? std::vector{first, second} : std::vector{second, first});
    }

    Random random;
    Model model;

private:
    /// Costs are multiples of this, which makes ties, unless it is zero.
    double m_unit;
};

void addGlass(Builder& builder, double field)
{
    builder.addVariables(
        9 + builder.random.below(4), [] { return 2; }, field);
    builder.forPairs(builder.random.uniform(0.4, 1.3), [&](const std::vector<int>& scope) {
        const double coupling = builder.random.uniform(-2, 4);
        builder.addTable(scope, [=](const Labeling& labels) { return labels[0] == labels[1] ? coupling : 0; });
    });
}

void addColouring(Builder& builder, int variables, const std::function<int()>& labels, double hardShare)
{
    Random& random = builder.random;
    builder.addVariables(variables, labels, 0.7);
    builder.forPairs(0.85, [&](const std::vector<int>& scope) {
        const double clash = random.chance(hardShare) ? (random.chance(0.5) ? forbidden : 1e12) : random.uniform(1, 6);
        builder.addTable(
            scope, [&](const Labeling& own) { return (own[0] % 2 == own[1] % 2 ? clash : 0) + random.normal(0.4); });
    });
}

void addTriples(Builder& builder)
{
    Random& random = builder.random;
    builder.addVariables(
        8, [&] { return random.chance(0.2) ? 3 : 2; }, 0.3);
    builder.forPairs(0.4, [&](std::vector<int> scope) {
        if (const int third = random.below(8); third != scope[0] && third != scope[1])
            scope.push_back(third);
        builder.addTable(scope, [&](const Labeling&) { return random.chance(0.03) ? forbidden : random.normal(2); });
    });
}

} // namespace

Model frustratedModel(std::uint64_t seed)
{
    Builder builder(seed);
    switch (seed % 6) {
    case 0:
    case 1:
        addGlass(builder, seed % 6 == 0 ? 0 : 0.5);
        break;
    case 2:
        addColouring(
            builder, 7, [] { return 3; }, 0);
        break;
    case 3:
        addTriples(builder);
        break;
    case 4:
        addColouring(
            builder, 3, [&] { return 10 + builder.random.below(12); }, 0);
        break;
    default:
        addColouring(
            builder, 7, [&] { return 1 + builder.random.below(5); }, 0.15);
    }
    return std::move(builder.model);
}

Model stripWithFrustratedLabels(std::uint64_t seed)
{
    Random random(seed);
    const int labels = 6 + random.below(4);
    const auto noise = [&, whole = seed % 2 == 0](int size) {
        return whole ? random.below(size) : random.uniform(0, size);
    };
    Model model;
    for (int node = 0; node < 14; ++node) {
        std::vector<double> costs(labels);
        for (Label label = 0; label < labels; ++label)
            costs[label] = label < 2 || random.chance(0.05) ? noise(2) : 5 + noise(30);
        model.addFactor({{labels}, DenseCosts{costs}}, std::array{model.addVariable(labels)});
        for (int other = std::max(0, node - 2); other < node; ++other) {
            costs.resize(labels * labels);
            for (int entry = 0; entry < labels * labels; ++entry)
                costs[entry] = entry / labels == entry % labels ? 4 + noise(4) : noise(2);
            if (random.chance(0.85))
                model.addFactor({{labels, labels}, DenseCosts{costs}}, std::array{other, node});
        }
    }
    return model;
}

Model modelWithTwins(std::uint64_t seed)
{
    Builder builder(seed);
    Random& random = builder.random;
    addColouring(
        builder, 5, [] { return 3; }, 0);
    for (int twins = 3; twins > 0; --twins) {
        const int leader = random.below(builder.model.variableCount());
        const int stranger = random.below(builder.model.variableCount());
        const int twin = builder.model.addVariable(3 + random.below(2));
        const double apart = std::array{forbidden, 1000.0, 6.0}[random.below(3)];
        builder.addTable({leader, twin}, [&, shift = random.below(4)](const Labeling& own) {
            return own[1] == (own[0] + shift) % 4 ? random.normal(1) : apart;
        });
        builder.addTable({twin, stranger}, [&](const Labeling&) { return random.normal(2); });
    }
    return std::move(builder.model);
}

} // namespace tightrope::testing
