#include "core/search/local/landscape.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

int strideOf(const Shape& shape, int position)
{
    return static_cast<int>(entryCount(std::span(shape).subspan(position + 1)));
}

/// For each entry, the one label that is allowed at the position with the entry's others. Empty if there are ever
/// several, or mostly none.
Labeling answersAt(const std::vector<double>& costs, const Shape& shape, int position)
{
    const int stride = strideOf(shape, position);
    const int labels = shape[position];
    Labeling answers(costs.size());
    int answered = 0;
    for (int block = 0; block < sizeOf(costs); block += stride * labels) {
        for (int row = block; row < block + stride; ++row) {
            Label answer = -1;
            for (Label label = 0; label < labels; ++label)
                if (costs[row + label * stride] < forbidden && std::exchange(answer, label) >= 0)
                    return {};
            answered += answer >= 0 ? labels : 0;
            for (Label label = 0; label < labels; ++label)
                answers[row + label * stride] = answer >= 0 ? answer : label;
        }
    }
    return 2 * answered > sizeOf(costs) ? answers : Labeling();
}

/// Which factor determines which node, with no node following itself.
class Dependencies
{
public:
    struct Choice {
        int factor;
        int node;
        Labeling answers;
    };

    explicit Dependencies(const Model& model)
        : m_options(model.factorCount())
        , m_factorsOf(model.variableCount())
        , m_unknown(model.factorCount())
        , m_isKnown(model.variableCount())
    {
        std::vector<int> options(model.variableCount());
        for (int factor = 0; factor < model.factorCount(); ++factor) {
            const WeightedFunction& function = model.function(factor);
            if (function.arity() < 2 || 2 * function.summary().forbiddenEntries < entryCount(function.shape()))
                continue;
            const std::vector<double> costs = function.expanded();
            for (int position = 0; position < function.arity(); ++position) {
                const int node = model.scope(factor)[position];
                m_factorsOf[node].push_back(factor);
                ++m_unknown[factor];
                if (Labeling answers = answersAt(costs, function.shape(), position); !answers.empty()) {
                    m_options[factor].push_back({factor, node, std::move(answers)});
                    ++options[node];
                }
            }
        }
        // Nodes that nothing could determine lead for sure. After them, those with few labels are the likelier leaders.
        std::vector<int> nodes = indicesBelow(model.variableCount());
        std::ranges::stable_sort(nodes, {},
                                 [&](int node) { return std::pair(options[node] > 0, model.labelCount(node)); });
        for (const int node : nodes)
            if (!m_isKnown[node])
                propagateFrom(node);
    }

    /// Each after those that it depends on.
    std::vector<Choice> choices;

private:
    void propagateFrom(int leader)
    {
        std::vector<int> known{leader};
        m_isKnown[leader] = true;
        for (int next = 0; next < sizeOf(known); ++next) {
            for (const int factor : m_factorsOf[known[next]]) {
                if (--m_unknown[factor] != 1)
                    continue;
                for (Choice& option : m_options[factor]) {
                    if (std::exchange(m_isKnown[option.node], true))
                        continue;
                    known.push_back(option.node);
                    choices.push_back(std::move(option));
                }
            }
        }
    }

    std::vector<std::vector<Choice>> m_options;
    std::vector<std::vector<int>> m_factorsOf;
    std::vector<int> m_unknown;
    Flags m_isKnown;
};

} // namespace

Landscape::Landscape(const Model& model)
{
    for (const int labels : model.labelCounts()) {
        sites.push_back({labels, sizeOf(unaries)});
        unaries.resize(unaries.size() + labels);
    }
    std::vector<double> minima;
    double widest = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const CostFunction::Summary summary = model.function(factor).summary();
        minima.push_back(summary.minimum);
        widest = std::max(widest, summary.maximum - summary.minimum);
    }
    penalty = static_cast<float>(widest > 0 ? std::min(2 * widest, 1e25) : 1);

    Dependencies dependencies(model);
    std::vector<Dependencies::Choice*> choiceOf(model.factorCount());
    for (Dependencies::Choice& choice : dependencies.choices) {
        choiceOf[choice.factor] = &choice;
        sites[choice.node].turn = sizeOf(followers);
        followers.push_back(choice.node);
    }
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        std::vector<float> costs;
        for (const double cost : model.function(factor).expanded())
            costs.push_back(cost - minima[factor] < penalty ? static_cast<float>(cost - minima[factor]) : penalty);
        Dependencies::Choice* choice = choiceOf[factor];
        addFactor(model.scope(factor), std::move(costs), choice != nullptr);
        if (!choice)
            continue;
        tables.back().follower = choice->node;
        tables.back().answers = std::move(choice->answers);
        sites[choice->node].leader = sizeOf(tables) - 1;
        for (const int node : model.scope(factor))
            sites[node].hasFollowers = sites[node].hasFollowers || node != choice->node;
    }
}

void Landscape::addFactor(std::span<const int> scope, std::vector<float> costs, bool keepsWhole)
{
    if (keepsWhole || scope.size() > 2) {
        int stride = sizeOf(costs);
        for (const int node : scope)
            sites[node].seats.push_back({sizeOf(tables), stride /= sites[node].labels});
        tables.push_back({{scope.begin(), scope.end()}, std::move(costs)});
    } else if (scope.size() == 2) {
        sites[scope[0]].arcs.push_back({scope[1], pairCosts.size()});
        pairCosts.insert(pairCosts.end(), costs.begin(), costs.end());
        sites[scope[1]].arcs.push_back({scope[0], pairCosts.size()});
        const int columns = sites[scope[1]].labels;
        for (int column = 0; column < columns; ++column)
            for (int entry = column; entry < sizeOf(costs); entry += columns)
                pairCosts.push_back(costs[entry]);
    } else if (scope.size() == 1) {
        float* unary = &unaries[sites[scope[0]].first];
        std::transform(costs.begin(), costs.end(), unary, unary, std::plus<>());
    }
}

} // namespace tightrope
