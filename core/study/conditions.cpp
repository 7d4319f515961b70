#include "core/study/conditions.h"

#include "core/io/companions/evidence.h"
#include "core/run/result_json.h"
#include "core/run/weights.h"

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

std::string fileName(const std::string& path)
{
    return std::filesystem::path(path).filename().string();
}

Json textOrNull(const std::string& text)
{
    return text.empty() ? Json() : Json(text);
}

std::string textFrom(const Json& value)
{
    return value.is_null() ? "" : value.get<std::string>();
}

} // namespace

Conditions Conditions::of(const ModelSource& source)
{
    return {.part = source.part,
            .evidence = source.evidence.string(),
            .unusedEvidence = source.evidence.empty() ? evidenceBeside(source.path).string() : "",
            .sample = source.sample,
            .fixings = source.fixings,
            .complete = source.complete,
            .weights = source.weights};
}

std::string Conditions::applied() const
{
    std::vector<std::string> items;
    if (!part.empty())
        items.push_back("part " + part);
    if (!evidence.empty())
        items.push_back(fileName(evidence) + (sample > 0 ? fmt::format(" sample {}", sample) : ""));
    items.insert(items.end(), fixings.begin(), fixings.end());
    if (complete)
        items.emplace_back("complete matching");
    std::ranges::transform(weights, std::back_inserter(items),
                           [](const TermValue& weight) { return "weight " + weightText(weight); });
    return fmt::format("{}", fmt::join(items, ", "));
}

std::string Conditions::describe() const
{
    const std::string items = applied();
    if (!unusedEvidence.empty())
        return fmt::format("{}{}evidence not applied ({})", items, items.empty() ? "" : ", ", fileName(unusedEvidence));
    if (evidence.empty())
        return items.empty() ? "no evidence" : items;
    return items + (observed > 0 ? fmt::format(" ({} observed)", observed) : "");
}

Json toJson(const Conditions& conditions)
{
    return {{"summary", conditions.describe()},
            {"part", textOrNull(conditions.part)},
            {"evidence", textOrNull(conditions.evidence)},
            {"sample", conditions.sample > 0 ? Json(conditions.sample) : Json()},
            {"observed", conditions.observed},
            {"unused_evidence", textOrNull(conditions.unusedEvidence)},
            {"fixings", conditions.fixings},
            {"complete", conditions.complete},
            {"weights", weightsJson(conditions.weights)}};
}

Conditions conditionsFromJson(const Json& json)
{
    return {.part = textFrom(json.at("part")),
            .evidence = textFrom(json.at("evidence")),
            .unusedEvidence = textFrom(json.at("unused_evidence")),
            .sample = json.at("sample").is_null() ? 0 : countFrom(json["sample"]),
            .observed = countFrom(json.at("observed")),
            .fixings = json.at("fixings").get<std::vector<std::string>>(),
            .complete = json.at("complete").get<bool>(),
            .weights = weightsFromJson(json.value("weights", Json::object()))};
}

} // namespace tightrope
