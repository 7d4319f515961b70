#include "app/cli/answer.h"

#include "core/analysis/model_summary.h"
#include "core/run/conflict.h"
#include "core/run/lp_inquiry.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

constexpr int maxLabelsShown = 40;

template <class Word>
std::string firstWords(const Labeling& labeling, Word word)
{
    std::string text;
    for (int variable = 0; variable < std::min(maxLabelsShown, sizeOf(labeling)); ++variable)
        text += (variable > 0 ? " " : "") + word(variable, labeling[variable]);
    return text + (sizeOf(labeling) > maxLabelsShown ? " ... (--output or --json gives all)" : "");
}

bool hasNames(const Model& model)
{
    return !model.variableNames.empty() || !model.labelNames.empty();
}

std::string labelingText(const Model& model, const Labeling& labeling)
{
    return firstWords(labeling, [&](int variable, Label label) {
        return hasNames(model) && !model.rightPoints
            ? model.variableName(variable) + "=" + model.labelName(variable, label)
            : std::to_string(label);
    });
}

std::string matchingText(const Model& model, const Labeling& labeling)
{
    return !model.rightPoints ? "" : firstWords(labeling, [&](int variable, Label label) {
        const int point = model.rightPoints->of(variable, label);
        return point < 0 ? "-" : std::to_string(point);
    });
}

Json asJson(const LoadedModel& loaded, const Result& result, int observed)
{
    const ModelFile& file = loaded.file;
    const Model& model = file.model;
    Json json = toJson(result, loaded.seconds);
    json["warnings"] = file.warnings;
    for (const std::string& warning : result.warnings)
        json["warnings"].push_back(warning);
    json["values"] = file.reading;
    json["variables"] = model.variableCount();
    json["observed"] = observed;
    if (!file.describeObjective(result.energy).empty())
        json["objective"] = file.describeObjective(result.energy);
    Json names;
    Json matching = result.energy < forbidden ? Json::array() : Json();
    for (int variable = 0; hasNames(model) && variable < sizeOf(result.labeling); ++variable) {
        names.push_back({model.variableName(variable), model.labelName(variable, result.labeling[variable])});
        const int point = model.rightPoints ? model.rightPoints->of(variable, result.labeling[variable]) : -1;
        matching.push_back(point < 0 ? Json() : Json(point));
    }
    if (!names.is_null())
        json["named_labeling"] = std::move(names);
    if (model.rightPoints)
        json["matching"] = std::move(matching);
    return json;
}

} // namespace

Json conflictOf(Console& console, const LoadedModel& loaded, Options options, const Result& result)
{
    if (result.status != Status::Infeasible)
        return {};
    const double seconds = result.dualSeconds + result.exactSeconds;
    options.timeLimit = std::max(0.0, options.timeLimit - seconds);
    if (console.isProgressDue())
        console.showProgress("infeasible; looking for the cause");
    const Conflict conflict = findConflict(loaded.file.model, options, seconds, console.interrupted);
    Json fixings = Json::array();
    for (const int position : conflict.fixings)
        if (fixings.empty() || fixings.back() != loaded.fixingTexts[position])
            fixings.push_back(loaded.fixingTexts[position]);
    return {{"fixings", fixings},
            {"variables", conflict.variables},
            {"reason", describeConflict(loaded.file, loaded.fixings, loaded.fixingTexts, conflict)},
            {"minimal", conflict.isMinimal}};
}

Answer answerOf(const LoadedModel& loaded, const Result& result, const Json& conflict, bool withInfo)
{
    const ModelFile& file = loaded.file;
    const Model& model = file.model;
    const bool found = result.energy < forbidden;
    const int observed = countObserved(loaded.fixings);
    Json json = asJson(loaded, result, observed);
    // "The LP" is always the paper's, and a run with cliques starts higher.
    const bool hasCliques = result.dual && !hasPlainDual(result);
    json["lp_bound_relaxation"] = hasCliques ? "constraints" : "lp";
    if (withInfo)
        json["density"] = summarize(model).density;
    if (!conflict.is_null())
        json["conflict"] = conflict;
    return {
        Console::Rows{
            {"status", statusName(result.status)},
            {"cause", conflict.is_null() ? "" : conflict["reason"].get<std::string>()},
            {"energy", found ? formatEnergy(result.energy) : "none"},
            {"objective", file.describeObjective(result.energy)},
            {"lower bound", std::isfinite(result.lowerBound) ? formatEnergy(result.lowerBound) : ""},
            {"gap", found && result.status != Status::Optimal ? formatEnergy(result.energy - result.lowerBound) : ""},
            {hasCliques ? "first bound" : "LP bound",
             std::isfinite(result.lpBound)
                 ? formatEnergy(result.lpBound) + (hasCliques ? " (the LP with constraints)" : "")
                 : ""},
            {"B",
             fmt::format("{} of {} nodes, {:.2f}% of the labels, after {} round(s)", result.hardNodes,
                         model.variableCount(), 100 * result.hardLabelShare, result.rounds.size())},
            {"cycles", result.cyclesUsed > 0 ? std::to_string(result.cyclesUsed) : ""},
            {"relaxation", result.isSemidefinite ? "semidefinite" : ""},
            {"seconds",
             fmt::format("{:.3f} (read {:.3f}, dual {:.3f}, search {:.3f})",
                         loaded.seconds + result.dualSeconds + result.exactSeconds, loaded.seconds, result.dualSeconds,
                         result.exactSeconds)},
            {"values", file.reading},
            {"evidence", observed > 0 ? fmt::format("{} variable(s) observed", observed) : ""},
            {"labeling", labelingText(model, result.labeling)},
            {"matching", matchingText(model, result.labeling)},
        },
        std::move(json)};
}

} // namespace tightrope
