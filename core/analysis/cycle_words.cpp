#include "core/analysis/cycle_words.h"

#include <algorithm>
#include <fmt/core.h>

namespace tightrope
{

bool isPlainCycle(const Model& model, const Cycle& cycle)
{
    return std::ranges::all_of(cycle.nodes, [&model](int node) { return model.labelCount(node) == 2; })
        && std::ranges::count(cycle.labels, cycle.labels[0]) == sizeOf(cycle.labels);
}

std::string wishOf(const Cycle& cycle, int edge)
{
    return cycle.wantsCut[edge] ? "different" : "equal";
}

std::string describePath(const Model& model, const Cycle& cycle)
{
    constexpr int maxNodesNamed = 8;
    const auto name = [&](int position) {
        const int node = cycle.nodes[position];
        std::string labels;
        for (const Label label : cycle.markedLabels(position))
            labels += (labels.empty() ? "" : " or ") + model.labelName(node, label);
        return isPlainCycle(model, cycle) ? model.variableName(node)
                                          : fmt::format("[{} is {}]", model.variableName(node), labels);
    };
    std::string text;
    for (int position = 0; position < std::min(maxNodesNamed, sizeOf(cycle.nodes)); ++position)
        text += name(position) + (cycle.wantsCut[position] ? " ≠ " : " = ");
    return text + (sizeOf(cycle.nodes) > maxNodesNamed ? "… " : "") + name(0);
}

std::string describeFrustration(const Model& model, const Cycle& cycle)
{
    const auto cuts = std::ranges::count(cycle.wantsCut, 1);
    const bool isPlain = isPlainCycle(model, cycle);
    return fmt::format("{}{} of its {} edges want{} different {}{}. Going once round, the {} must flip an even number "
                       "of times, so one edge has to give way; the LP's halves let all have their wish.",
                       isPlain ? "" : "Each node answers yes or no: does it have its marked label? ", cuts,
                       cycle.nodes.size(), cuts == 1 ? "s" : "", isPlain ? "labels" : "answers",
                       cuts < sizeOf(cycle.nodes) ? ", the rest equal ones" : "", isPlain ? "label" : "answer");
}

} // namespace tightrope
