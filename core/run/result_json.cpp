#include "core/run/result_json.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"

#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

Status parseStatus(const std::string& name)
{
    for (int index = 0; index <= static_cast<int>(Status::LpOnly); ++index)
        if (statusName(static_cast<Status>(index)) == name)
            return static_cast<Status>(index);
    throw InputError("the status '" + name + "' is unknown");
}

} // namespace

Json jsonNumber(double value)
{
    return std::isfinite(value) ? Json(value) : Json();
}

double numberOr(const Json& value, double ifNull)
{
    return value.is_null() ? ifNull : value.get<double>();
}

int countFrom(const Json& value)
{
    if (!value.is_number_unsigned() || value.get<std::uint64_t>() > anyCount)
        throw InputError("expected a count or a label, found "
                         + (value.is_number() ? value.dump() : value.type_name()));
    return value;
}

std::string jsonText(const Json& json)
{
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json termsJson(std::span<const TermValue> energies)
{
    Json json = Json::array();
    for (const auto& [name, energy] : energies)
        json.push_back({{"name", name}, {"energy", jsonNumber(energy)}});
    return json;
}

Json weightsJson(std::span<const TermValue> weights)
{
    Json json = Json::object();
    for (const auto& [name, weight] : weights)
        json[name] = weight;
    return json;
}

std::vector<TermValue> weightsFromJson(const Json& json)
{
    std::vector<TermValue> weights;
    for (const auto& [name, weight] : json.items())
        weights.push_back({name, weight});
    return weights;
}

Json toJson(const Result& result, double readSeconds)
{
    Json rounds = Json::array();
    for (const Round& round : result.rounds)
        rounds.push_back({{"hard_nodes", round.hardNodes},
                          {"lower_bound", jsonNumber(round.lowerBound)},
                          {"energy", jsonNumber(round.energy)},
                          {"seconds", round.seconds}});
    return {
        {"status", statusName(result.status)},
        {"energy", jsonNumber(result.energy)},
        {"lower_bound", jsonNumber(result.lowerBound)},
        {"lp_bound", jsonNumber(result.lpBound)},
        {"hard_nodes", result.hardNodes},
        {"hard_label_share", result.hardLabelShare},
        {"iterations", result.iterations},
        {"cycles_used", result.cyclesUsed},
        {"semidefinite_used", result.isSemidefinite},
        {"rounds", rounds},
        {"seconds",
         {{"read", readSeconds},
          {"dual", result.dualSeconds},
          {"exact", result.exactSeconds},
          {"total", readSeconds + result.dualSeconds + result.exactSeconds}}},
        {"warnings", result.warnings},
        {"labeling", result.energy < forbidden ? Json(result.labeling) : Json()},
    };
}

Result resultFromJson(const Json& json)
{
    Result result;
    result.status = parseStatus(json.at("status"));
    result.energy = numberOr(json.at("energy"), forbidden);
    result.lowerBound = numberOr(json.at("lower_bound"), result.status == Status::Infeasible ? forbidden : -forbidden);
    result.lpBound = numberOr(json.at("lp_bound"), -forbidden);
    result.hardNodes = countFrom(json.at("hard_nodes"));
    result.hardLabelShare = json.at("hard_label_share");
    result.iterations = countFrom(json.at("iterations"));
    result.cyclesUsed = json.contains("cycles_used") ? countFrom(json["cycles_used"]) : 0;
    result.isSemidefinite = json.value("semidefinite_used", false);
    for (const Json& round : json.at("rounds"))
        result.rounds.push_back({countFrom(round.at("hard_nodes")),
                                 numberOr(round.at("lower_bound"), result.lowerBound),
                                 numberOr(round.at("energy"), forbidden), round.at("seconds")});
    result.dualSeconds = json.at("seconds").at("dual");
    result.exactSeconds = json.at("seconds").at("exact");
    result.warnings = json.at("warnings").get<std::vector<std::string>>();
    if (json.contains("labeling") && !json["labeling"].is_null())
        for (const Json& label : json["labeling"])
            result.labeling.push_back(countFrom(label));
    return result;
}

} // namespace tightrope
