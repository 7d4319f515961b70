#include "core/study/tightness.h"

#include "core/model/precision.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <numeric>

namespace tightrope
{

double Tightness::lpGap() const
{
    if (!std::isfinite(energy) || !std::isfinite(lpBound))
        return forbidden;
    return verdict == "tight" ? 0 : std::max(0.0, energy - lpBound);
}

std::optional<double> Tightness::closedShare() const
{
    if (lpGap() == 0 || lpGap() == forbidden)
        return std::nullopt;
    return energy - tightenedBound <= std::min(loosestTolerance(energy), 1e-4 * lpGap())
        ? 1
        : std::clamp((tightenedBound - lpBound) / lpGap(), 0.0, 1.0);
}

int Tightness::cycleCount() const
{
    return std::accumulate(cycleLengths.begin(), cycleLengths.end(), 0,
                           [](int sum, const auto& entry) { return sum + entry.second; });
}

std::string Tightness::describeLengths() const
{
    if (cycleLengths.size() <= 1)
        return cycleLengths.empty() ? "" : std::to_string(cycleLengths.begin()->first);
    const auto commonest = std::ranges::max_element(cycleLengths, {}, [](const auto& entry) { return entry.second; });
    return fmt::format("{} to {}, most often {}", cycleLengths.begin()->first, cycleLengths.rbegin()->first,
                       commonest->first);
}

Tightness summarizeExplanation(const Json& explanation)
{
    Tightness tightness;
    tightness.verdict = explanation.at("verdict");
    tightness.isOptimal = explanation.at("status") == "optimal";
    tightness.energy = numberOr(explanation.at("energy"), forbidden);
    tightness.lpBound =
        std::max(numberOr(explanation.at("lp_bound"), -forbidden), numberOr(explanation.at("lp_value"), -forbidden));
    tightness.tightenedBound = std::max(tightness.lpBound, numberOr(explanation.at("tightened_bound"), -forbidden));
    for (const Json& cycle : explanation.at("cycles"))
        ++tightness.cycleLengths[static_cast<int>(cycle.at("nodes").size())];
    return tightness;
}

Json toJson(const Tightness& tightness)
{
    return {{"verdict", tightness.verdict},
            {"optimal", tightness.isOptimal},
            {"energy", jsonNumber(tightness.energy)},
            {"lp_bound", jsonNumber(tightness.lpBound)},
            {"tightened_bound", jsonNumber(tightness.tightenedBound)},
            {"cycle_lengths", tightness.cycleLengths},
            {"error", tightness.error}};
}

Tightness tightnessFromJson(const Json& json)
{
    Tightness tightness;
    tightness.verdict = json.at("verdict");
    tightness.isOptimal = json.at("optimal");
    tightness.energy = numberOr(json.at("energy"), forbidden);
    tightness.lpBound = numberOr(json.at("lp_bound"), -forbidden);
    tightness.tightenedBound = numberOr(json.at("tightened_bound"), -forbidden);
    for (const Json& entry : json.at("cycle_lengths"))
        tightness.cycleLengths[countFrom(entry.at(0))] = countFrom(entry.at(1));
    tightness.error = json.at("error");
    return tightness;
}

Table tightnessTable(const std::vector<ModelTightness>& models)
{
    Table table{"tightness",
                "LP tightness: the LP gap, and the share of it that cycles close",
                {"dataset", "model", "verdict", "LP gap", "closed", "cycles", "lengths"}};
    for (const auto& [dataset, model, tightness] : models) {
        const double gap = tightness.lpGap();
        const std::optional<double> closed = tightness.closedShare();
        table.rows.push_back(
            {dataset, model, tightness.error.empty() ? tightness.verdict : "error",
             gap == forbidden ? "-" : fmt::format("{}{:.6g}", tightness.isOptimal || gap == 0 ? "" : "at most ", gap),
             closed ? fmt::format("{:.1f}%", 100 * *closed) : "-", std::to_string(tightness.cycleCount()),
             tightness.cycleLengths.empty() ? "-" : tightness.describeLengths()});
    }
    return table;
}

} // namespace tightrope
