#include "core/analysis/model_summary.h"

#include <algorithm>

namespace tightrope
{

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
    for (const CostFunction& function : model.functions())
        forbiddenEntries.push_back(function.summary().forbiddenEntries);
    double entries = 0;
    double forbiddenTotal = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const CostFunction& function = model.function(factor);
        ++summary.factorsByArity[function.arity()];
        summary.maxArity = std::max(summary.maxArity, function.arity());
        entries += entryCount(function.shape());
        forbiddenTotal += forbiddenEntries[model.functionIndex(factor)];
    }
    summary.forbiddenShare = entries > 0 && entries < forbidden ? forbiddenTotal / entries : 0;

    for (const auto& neighbours : neighbourLists(model))
        summary.edges += sizeOf(neighbours);
    summary.density = count > 1 ? static_cast<double>(summary.edges) / count / (count - 1) : 0;
    summary.edges /= 2;
    return summary;
}

std::vector<std::vector<int>> neighbourLists(const Model& model)
{
    std::vector<std::vector<int>> lists(model.variableCount());
    for (int factor = 0; factor < model.factorCount(); ++factor)
        for (const int variable : model.scope(factor))
            for (const int other : model.scope(factor))
                if (other != variable)
                    lists[variable].push_back(other);
    for (auto& list : lists) {
        std::sort(list.begin(), list.end());
        list.erase(std::unique(list.begin(), list.end()), list.end());
    }
    return lists;
}

double hardLabelShare(const Model& model, const Flags& hard)
{
    double inHard = 0;
    double all = 0;
    for (int variable = 0; variable < model.variableCount(); ++variable) {
        all += model.labelCount(variable) - 1;
        inHard += hard[variable] ? model.labelCount(variable) - 1 : 0;
    }
    return all > 0 ? inHard / all : 0;
}

} // namespace tightrope
