#include "app/cli/explanation_answer.h"

#include "core/analysis/cycle_words.h"
#include "core/io/text/table.h"
#include "core/support/numbers.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

constexpr int rowsShown = 10;
constexpr int namesShown = 6;
constexpr int factorsListed = 100;

std::string namesOf(const Model& model, const std::vector<int>& nodes)
{
    std::string names;
    for (int index = 0; index < std::min(namesShown, sizeOf(nodes)); ++index)
        names += (index > 0 ? " " : "") + model.variableName(nodes[index]);
    return names + (sizeOf(nodes) > namesShown ? " ..." : "");
}

template <class Item>
std::span<const Item> firstRows(const std::vector<Item>& items)
{
    return std::span(items).first(std::min(rowsShown, sizeOf(items)));
}

std::string finiteText(double energy)
{
    return std::isfinite(energy) ? formatEnergy(energy) : "-";
}

/// A gap is a difference of sums, whose last digits are noise.
std::string gapText(double gap, double scale)
{
    return std::isfinite(gap)
        ? fmt::format("{:.6g}", std::abs(gap) <= 1e-7 * std::abs(scale) && std::isfinite(scale) ? 0 : gap)
        : "-";
}

bool isExact(const Explanation& explanation)
{
    return explanation.lpValue > -forbidden;
}

Table ladderTable(const Result& solved, const Explanation& explanation)
{
    Table table{"", "The ladder: each rung has the best bound so far", {"rung", "bound", "gap left", "seconds"}};
    const bool isTight = explanation.verdict == Verdict::Tight && solved.energy < forbidden;
    const double lpGap = solved.energy - explanation.ladder[0].bound;
    for (const Rung& rung : explanation.ladder)
        table.rows.push_back({rung.relaxation, finiteText(rung.bound),
                              gapText(isTight ? 0 : solved.energy - rung.bound, lpGap),
                              fmt::format("{:.2f}", rung.seconds)});
    return table;
}

Table termTable(const Explanation& explanation)
{
    Table table{"", "Energy and LP gap by term", {"term", "energy", "at the LP", "gap"}};
    if (explanation.lpPoint && !isExact(explanation))
        table.title += ", at the cheapest point of the LP that was found";
    else if (explanation.hasOtherOptima == true)
        table.title += ". The LP has several optima, so this split is one of several";
    else if (explanation.lpPoint && !explanation.hasOtherOptima)
        table.title += ". Whether the LP has other optima, with other splits, is not known";
    for (const TermGap& term : firstRows(explanation.terms))
        table.rows.push_back({term.name, finiteText(term.energy), finiteText(term.lpEnergy),
                              gapText(term.gap, explanation.terms[0].gap)});
    return table;
}

std::string overuseLines(const Model& model, const Explanation& explanation)
{
    std::string text;
    for (const Overuse& overuse : firstRows(explanation.overuses))
        text += describeOveruse(model, overuse)
            + (overuse.gain > 0 ? fmt::format(". It adds {:.4g} to the bound\n", overuse.gain) : "\n");
    return text.empty()
        ? text
        : fmt::format("\nWhat the LP gets away with: {} broken constraint(s)\n{}", explanation.overuses.size(), text);
}

Table regionTable(const Model& model, const Explanation& explanation)
{
    constexpr int termsShown = 3;
    Table table{"",
                fmt::format("{} hard region(s), by share of the LP gap", explanation.regions.size()),
                {"nodes", "size", "LP gap", "cause", "gap by term"}};
    for (const Region& region : firstRows(explanation.regions)) {
        std::vector<std::string> terms;
        for (const TermGap& term : region.terms)
            if (const std::string gap = gapText(term.gap, region.terms[0].gap);
                gap != "0" && sizeOf(terms) < termsShown)
                terms.push_back(term.name + " " + gap);
        table.rows.push_back({namesOf(model, region.nodes), std::to_string(region.nodes.size()),
                              fmt::format("{:.6g}", region.gap), causeName(region.cause),
                              terms.empty() ? "-" : fmt::format("{}", fmt::join(terms, ", "))});
    }
    return table;
}

Table cycleTable(const Model& model, const Explanation& explanation)
{
    Table table{"",
                "Frustrated cycles, by the bound that each gains alone. = and ≠ are what the edges want",
                {"cycle", "edges", "gain"}};
    for (const Cycle& cycle : firstRows(explanation.frustration.cycles))
        table.rows.push_back(
            {describePath(model, cycle), std::to_string(cycle.nodes.size()), fmt::format("{:.6g}", cycle.gain)});
    return table;
}

Table factorTable(const Model& model, const Explanation& explanation)
{
    Table table{"", "Factors with the largest excess", {"scope", "excess"}};
    for (const auto& factor : firstRows(explanation.attribution.factors))
        table.rows.push_back({namesOf(model, factor.scope), fmt::format("{:.6g}", factor.excess)});
    return table;
}

Json termGapsJson(const std::vector<TermGap>& terms)
{
    Json json = Json::array();
    for (const TermGap& term : terms)
        json.push_back({{"name", term.name},
                        {"energy", jsonNumber(term.energy)},
                        {"lp_energy", jsonNumber(term.lpEnergy)},
                        {"gap", jsonNumber(term.gap)}});
    return json;
}

Json overusesJson(const Model& model, const Explanation& explanation)
{
    Json json = Json::array();
    for (const Overuse& overuse : explanation.overuses) {
        Json users = Json::array();
        for (const auto& [node, label, weight] : overuse.users)
            users.push_back({node, label, weight});
        json.push_back({{"name", nameOveruse(model, overuse)},
                        {"constraint", overuse.constraint < 0 ? Json() : Json(overuse.constraint)},
                        {"use", overuse.use},
                        {"limit", overuse.limit},
                        {"gain", overuse.gain},
                        {"users", users},
                        {"text", describeOveruse(model, overuse)}});
    }
    return json;
}

} // namespace

std::string explanationText(const Model& model, const Result& solved, const Explanation& explanation)
{
    std::string text = fmt::format("verdict     {}\n            {}\nenergy      {} ({})\nLP bound    {}\n",
                                   verdictName(explanation.verdict), explanation.reason, formatEnergy(solved.energy),
                                   statusName(solved.status), formatEnergy(explanation.dualBound));
    if (isExact(explanation))
        text += fmt::format("exact LP    {}\n", formatEnergy(explanation.lpValue));
    else if (const double most = explanation.lpUpperBound(solved); std::isfinite(most - explanation.dualBound))
        text += fmt::format("exact LP    between {} and {}\n", formatEnergy(explanation.dualBound), formatEnergy(most));
    const Frustration& frustration = explanation.frustration;
    if (frustration.tightenedBound > -forbidden)
        text += fmt::format("tightened   {}, with {} cycle(s)\n",
                            formatEnergy(std::max(frustration.tightenedBound, explanation.dualBound)),
                            frustration.cycles.size());

    const auto rendered = [](const Table& table) {
        return table.rows.empty() ? "" : "\n" + renderTable(table, TableStyle::Text);
    };
    const std::string denseGap = describeDenseGap(explanation, solved);
    return text + rendered(ladderTable(solved, explanation)) + (denseGap.empty() ? "" : "\n" + denseGap + "\n")
        + rendered(termTable(explanation)) + overuseLines(model, explanation)
        + rendered(regionTable(model, explanation)) + rendered(cycleTable(model, explanation))
        + rendered(factorTable(model, explanation));
}

Json explanationJson(const Model& model, const Result& solved, const Explanation& explanation)
{
    Json json{{"verdict", verdictName(explanation.verdict)},
              {"reason", explanation.reason},
              {"status", statusName(solved.status)},
              {"energy", jsonNumber(solved.energy)},
              {"lower_bound", jsonNumber(solved.lowerBound)},
              {"lp_bound", jsonNumber(explanation.dualBound)},
              {"lp_value", jsonNumber(explanation.lpValue)},
              {"lp_upper_bound", jsonNumber(explanation.lpUpperBound(solved))},
              {"lp_has_other_optima", explanation.hasOtherOptima ? Json(*explanation.hasOtherOptima) : Json()},
              {"gap", jsonNumber(solved.energy - explanation.dualBound)},
              {"tightened_bound", jsonNumber(std::max(explanation.frustration.tightenedBound, explanation.dualBound))},
              {"ladder", Json::array()},
              {"terms", termGapsJson(explanation.terms)},
              {"overused", overusesJson(model, explanation)},
              {"cycles", Json::array()},
              {"regions", Json::array()},
              {"factors", Json::array()}};
    for (const Rung& rung : explanation.ladder)
        json["ladder"].push_back(
            {{"relaxation", rung.relaxation}, {"bound", jsonNumber(rung.bound)}, {"seconds", rung.seconds}});
    for (const Region& region : explanation.regions) {
        Json point = Json::array();
        for (const auto& [node, label, weight] : region.point)
            point.push_back({node, label, weight});
        json["regions"].push_back({{"nodes", region.nodes},
                                   {"gap", region.gap},
                                   {"cause", causeName(region.cause)},
                                   {"lp_saving", region.saving},
                                   {"lp_point", point},
                                   {"cycles", region.cycles},
                                   {"terms", termGapsJson(region.terms)}});
    }
    for (const Cycle& cycle : explanation.frustration.cycles) {
        Json wants = Json::array();
        Json sets = Json::array();
        for (int edge = 0; edge < sizeOf(cycle.nodes); ++edge) {
            wants.push_back(wishOf(cycle, edge));
            sets.push_back(cycle.markedLabels(edge));
        }
        json["cycles"].push_back({{"nodes", cycle.nodes},
                                  {"gain", cycle.gain},
                                  {"labels", cycle.labels},
                                  {"label_sets", sets},
                                  {"wants", wants},
                                  {"multipliers", cycle.multipliers}});
    }
    const auto& factors = explanation.attribution.factors;
    for (const auto& factor : std::span(factors).first(std::min(factorsListed, sizeOf(factors))))
        json["factors"].push_back({{"scope", factor.scope}, {"excess", factor.excess}});
    return json;
}

} // namespace tightrope
