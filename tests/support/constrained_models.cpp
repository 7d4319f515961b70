#include "tests/support/constrained_models.h"

#include "core/model/constraint_tables.h"
#include "core/support/random.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace tightrope::testing
{
namespace
{

class ConstrainedBuilder
{
public:
    ConstrainedBuilder(std::uint64_t seed, int size)
        : m_random(seed)
        , m_size(size)
        , m_isWhole(m_random.chance(0.5))
    {
    }

    Model conflicts()
    {
        addNodes();
        const double density = m_random.uniform(0.3, 0.9) / std::sqrt(m_size);
        for (int second = 1; second < count(); ++second)
            for (int first = 0; first < second; ++first)
                if (m_random.chance(density))
                    addForbidding({second, first});
        for (int left = m_random.below(count()); left > 0; --left)
            addForbidding(someNodes(3));
        return m_model;
    }

    Model sums(bool areSoft)
    {
        addNodes();
        for (int left = 1 + m_random.below(3 + m_size); left > 0; --left)
            addSum(areSoft && m_random.chance(0.7));
        for (int node = 1; areSoft && node < count(); ++node) {
            const std::array scope{m_random.below(node), node};
            m_model.addFactor({m_model.shapeOf(scope), PottsCosts{0, cost(0, 4)}}, scope);
        }
        return m_model;
    }

    Model assignment()
    {
        const int rows = m_size * (3 + m_random.below(3));
        const int labels = rows + m_random.below(2) - (m_random.chance(0.1) ? 1 : 0);
        Constraint constraint{Constraint::Kind::AllDifferent, indicesBelow(rows)};
        const bool hasNumbers = m_random.chance(0.5);
        for (int row = 0; row < rows; ++row) {
            addTable({m_model.addVariable(labels)}, 0.25);
            for (Label label = 0; hasNumbers && label < labels; ++label)
                (label == 0 ? constraint.numbers.emplace_back() : constraint.numbers.back())
                    .push_back((label + row % 2) % (labels + 1) - 1);
        }
        addConstraint(m_model, constraint);
        for (int left = m_random.below(3); left > 0; --left)
            addTable(someNodes(2), 0);
        return m_model;
    }

    /// Rows and columns of a grid pay for each two of their ones, sometimes too little to rule that out.
    Model oneHot()
    {
        const int width = 2 + m_size;
        const double penalty = cost(3, 30);
        for (int node = 0; node < width * (width + 1); ++node)
            m_model.addFactor({{2}, DenseCosts{{0, cost(-1, 10) - penalty}}}, std::array{m_model.addVariable(2)});
        for (int second = 1; second < count(); ++second) {
            for (int first = 0; first < second; ++first) {
                const bool isInLine = first / width == second / width || first % width == second % width;
                if (isInLine || m_random.chance(0.4))
                    m_model.addFactor({{2, 2}, DenseCosts{{0, 0, 0, isInLine ? penalty : cost(-2, 8)}}},
                                      std::array{first, second});
            }
        }
        return m_model;
    }

    Model mixed()
    {
        addNodes();
        for (int left = count(); left > 0; --left)
            addTable(someNodes(m_random.chance(0.8) ? 2 : 3), 0.1);
        addSum(m_random.chance(0.3));
        Constraint atMostOne{Constraint::Kind::AtMostOne, someNodes(4)};
        for (const int node : atMostOne.scope)
            atMostOne.numbers.emplace_back(m_model.labelCount(node))[m_random.below(m_model.labelCount(node))] = 1;
        addConstraint(m_model, atMostOne);
        return m_model;
    }

private:
    int count() const { return m_model.variableCount(); }

    double cost(double low, double high)
    {
        const double value = m_random.uniform(low, high);
        return m_isWhole ? std::round(value) : value;
    }

    /// Label 0 is the dearest, and is never forbidden by addForbidding().
    void addNodes()
    {
        const int most = m_random.chance(0.5) ? 2 : 4;
        for (double bits = 0; bits <= 12.0 * m_size;) {
            const int labels = m_random.chance(0.05) ? 1 : 2 + m_random.below(most - 1);
            DenseCosts costs{{cost(8, 12)}};
            while (sizeOf(costs.values) < labels)
                costs.values.push_back(cost(-3, 9));
            m_model.addFactor({{labels}, costs}, std::array{m_model.addVariable(labels)});
            bits += std::log2(labels);
        }
    }

    std::vector<int> someNodes(int wanted)
    {
        std::vector<int> nodes = indicesBelow(count());
        for (int place = 0; place < count(); ++place)
            std::swap(nodes[place], nodes[place + m_random.below(count() - place)]);
        nodes.resize(std::min(wanted, count()));
        return nodes;
    }

    void addTable(const std::vector<int>& scope, double forbiddenShare)
    {
        DenseCosts costs{std::vector<double>(static_cast<std::size_t>(entryCount(m_model.shapeOf(scope))))};
        std::ranges::generate(costs.values, [&] { return m_random.chance(forbiddenShare) ? forbidden : cost(0, 9); });
        m_model.addFactor({m_model.shapeOf(scope), costs}, scope);
    }

    void addForbidding(const std::vector<int>& scope)
    {
        const Shape shape = m_model.shapeOf(scope);
        DenseCosts costs;
        Labeling tuple(scope.size());
        do
            costs.values.push_back(m_random.chance(std::ranges::min(tuple) > 0 ? 0.7 : 0.004) ? forbidden : 0);
        while (nextTuple(tuple, shape));
        m_model.addFactor({shape, costs}, scope);
    }

    /// Its limits lie near the sum of some labeling.
    void addSum(bool isSoft)
    {
        Constraint constraint{Constraint::Kind::Linear,
                              someNodes(m_random.chance(0.6) ? count() : 1 + m_random.below(count()))};
        const int style = m_random.below(isSoft ? 2 : 3);
        double sum = 0;
        for (const int node : constraint.scope) {
            std::vector<double>& row = constraint.numbers.emplace_back();
            for (Label label = 0; label < m_model.labelCount(node); ++label)
                row.push_back(style == 0       ? (label == 1 ? 1 : 0)
                                  : label == 0 ? 0
                                               : (m_random.below(25) - 4) * (style == 1 ? 1 : 0.1));
            sum += row[m_random.below(sizeOf(row))];
        }
        const int sides = m_random.below(6);
        constraint.atMost = sides == 0 ? forbidden : sum;
        constraint.atLeast = sides > 2 ? -forbidden : sum - (sides == 2 ? 3 : 0);
        if (!isSoft)
            return addConstraint(m_model, constraint);
        LinearCosts costs = *constraint.linearFunction().as<LinearCosts>();
        costs.penalty = cost(0.5, style == 0 ? 8 : 1.5);
        m_model.addFactor({m_model.shapeOf(constraint.scope), costs}, constraint.scope);
    }

    Random m_random;
    int m_size;
    bool m_isWhole;
    Model m_model;
};

} // namespace

Model constrainedModel(std::uint64_t seed, int size)
{
    ConstrainedBuilder builder(seed, size);
    switch (static_cast<Constrained>(seed % constrainedKinds)) {
    case Constrained::Conflicts:
        return builder.conflicts();
    case Constrained::HardSums:
        return builder.sums(false);
    case Constrained::SoftSums:
        return builder.sums(true);
    case Constrained::Assignment:
        return builder.assignment();
    case Constrained::OneHot:
        return builder.oneHot();
    case Constrained::Mixed:
        break;
    }
    return builder.mixed();
}

} // namespace tightrope::testing
