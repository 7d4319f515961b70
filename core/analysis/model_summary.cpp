#include "core/analysis/model_summary.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

/// Without the lists of neighbours, which for a wide scope would take the square of its size.
long countNeighbourPairs(const Model& model)
{
    std::vector<std::vector<int>> factorsOn(model.variableCount());
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (makesNeighbours(model.function(factor)))
            for (const int variable : model.scope(factor))
                factorsOn[variable].push_back(factor);
    std::vector<int> lastSeenFrom(model.variableCount(), -1);
    long pairs = 0;
    for (int variable = 0; variable < model.variableCount(); ++variable)
        for (const int factor : factorsOn[variable])
            for (const int other : model.scope(factor))
                pairs += other > variable && std::exchange(lastSeenFrom[other], variable) != variable ? 1 : 0;
    return pairs;
}

} // namespace

bool makesNeighbours(const WeightedFunction& function)
{
    constexpr int maxLinearArity = 40;
    return function.arity() > 1 && (function.arity() <= maxLinearArity || !function.unweighted().as<LinearCosts>());
}

ModelSummary summarize(const Model& model)
{
    ModelSummary summary;
    const int count = summary.variables = model.variableCount();
    summary.factors = model.factorCount();
    if (count > 0) {
        std::vector<int> labels = model.labelCounts();
        std::sort(labels.begin(), labels.end());
        summary.minLabels = labels.front();
        summary.maxLabels = labels.back();
        summary.medianLabels = (labels[(count - 1) / 2] + labels[count / 2]) / 2.0;
        summary.totalLabels = std::accumulate(labels.begin(), labels.end(), 0L);
        summary.meanLabels = static_cast<double>(summary.totalLabels) / count;
    }

    std::vector<double> forbiddenEntries;
    for (const WeightedFunction& function : model.functions())
        forbiddenEntries.push_back(function.summary().forbiddenEntries);
    double entries = 0;
    double forbiddenTotal = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const WeightedFunction& function = model.function(factor);
        ++summary.factorsByArity[function.arity()];
        summary.maxArity = std::max(summary.maxArity, function.arity());
        // A linear function has no table, and how much it forbids is hard to count.
        if (function.unweighted().as<LinearCosts>())
            continue;
        entries += entryCount(function.shape());
        forbiddenTotal += forbiddenEntries[model.functionIndex(factor)];
    }
    summary.forbiddenShare = entries > 0 && entries < forbidden ? forbiddenTotal / entries : 0;

    summary.edges = countNeighbourPairs(model);
    summary.density = count > 1 ? 2 * static_cast<double>(summary.edges) / count / (count - 1) : 0;
    return summary;
}

std::vector<std::vector<int>> neighbourLists(const Model& model)
{
    std::vector<std::vector<int>> lists(model.variableCount());
    for (int factor = 0; factor < model.factorCount(); ++factor)
        for (const int variable :
             makesNeighbours(model.function(factor)) ? model.scope(factor) : std::span<const int>())
            for (const int other : model.scope(factor))
                if (other != variable)
                    lists[variable].push_back(other);
    for (auto& list : lists) {
        std::sort(list.begin(), list.end());
        list.erase(std::unique(list.begin(), list.end()), list.end());
    }
    return lists;
}

Labeling bestUnaryLabels(const Model& model)
{
    std::vector<std::vector<int>> unaries(model.variableCount());
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (model.scope(factor).size() == 1)
            unaries[model.scope(factor)[0]].push_back(factor);
    Labeling labeling;
    std::vector<double> costs;
    for (int variable = 0; variable < model.variableCount(); ++variable) {
        costs.assign(model.labelCount(variable), 0);
        for (const int factor : unaries[variable]) {
            const std::vector<double> own = model.function(factor).expanded();
            std::transform(own.begin(), own.end(), costs.begin(), costs.begin(), std::plus<>());
        }
        labeling.push_back(static_cast<Label>(std::min_element(costs.begin(), costs.end()) - costs.begin()));
    }
    return labeling;
}

double labelChoices(const Model& model)
{
    return std::accumulate(model.labelCounts().begin(), model.labelCounts().end(), 0.0) - model.variableCount();
}

double hardLabelShare(const Model& model, const Flags& hard)
{
    double choices = 0;
    for (const int variable : flaggedIndices(hard))
        choices += model.labelCount(variable) - 1;
    return choices > 0 ? choices / labelChoices(model) : 0;
}

// The widths to try are the distances at which the first node has neighbours.
int gridWidth(const std::vector<std::vector<int>>& neighbours)
{
    const int count = sizeOf(neighbours);
    const auto fits = [&](int width) {
        long straight = 0;
        for (int node = 0; node < count; ++node) {
            for (const int other : neighbours[node]) {
                const int across = std::abs(node % width - other % width);
                const int down = std::abs(node / width - other / width);
                const bool wraps = (across == width - 1 && down == 0) || (down == count / width - 1 && across == 0);
                if (std::max(across, down) > 2 && !wraps)
                    return false;
                straight += across + down == 1 ? 1 : 0;
            }
        }
        return straight >= 0.9 * (4.0 * count - 2 * width - 2.0 * count / width);
    };
    for (const int width : count > 0 ? neighbours[0] : std::vector<int>())
        if (width > 2 && count % width == 0 && count / width > 2 && fits(width))
            return width;
    return 0;
}

} // namespace tightrope
