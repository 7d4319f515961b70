#include "core/study/sweep_report.h"

#include "core/run/weights.h"
#include "core/study/accuracy.h"
#include "core/support/numbers.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

namespace tightrope
{
namespace
{

/// A weight for each term.
using Place = std::vector<double>;
/// A model's records by their weights.
using Curve = std::map<Place, const Record*>;

/// What the models of one table have in common.
struct SweepKey {
    std::string dataset;
    std::string method;
    std::string applied;
    std::vector<std::string> terms;

    auto operator<=>(const SweepKey&) const = default;
};

std::string placeText(const SweepKey& key, const Place& weights)
{
    std::vector<std::string> texts;
    texts.reserve(weights.size());
    for (int term = 0; term < sizeOf(weights); ++term)
        texts.push_back(weightText({key.terms[term], weights[term]}));
    return fmt::format("{}", fmt::join(texts, ", "));
}

Table startTable(const SweepKey& key, const std::string& subject, const std::vector<std::string>& columns)
{
    const std::string title = subject + (key.applied.empty() ? "" : " with " + key.applied)
        + (key.method == "auto" ? "" : ", by " + key.method);
    Table table{fmt::format("sweep-{}-{}-{}", key.dataset, title, fmt::join(key.terms, "-")), title, key.terms};
    table.header.insert(table.header.end(), columns.begin(), columns.end());
    return table;
}

void addRow(Table& table, const Place& weights, const std::vector<std::string>& cells)
{
    auto& row = table.rows.emplace_back();
    for (const double weight : weights)
        row.push_back(fmt::format("{}", weight));
    row.insert(row.end(), cells.begin(), cells.end());
}

/// Along the one term that varies; with two, only the counts.
std::string describeTightness(const SweepKey& key, const Curve& curve)
{
    std::vector<int> varied;
    for (int term = 0; term < sizeOf(key.terms); ++term)
        if (std::ranges::any_of(curve, [&](const auto& at) { return at.first[term] != curve.begin()->first[term]; }))
            varied.push_back(term);
    const auto verdictOf = [](const Curve::value_type& at) { return at.second->point->tightness; };
    if (varied.size() > 1)
        return fmt::format("The LP is tight at {} of the {} points, and loose at {}.",
                           std::ranges::count(curve, "tight", verdictOf), curve.size(),
                           std::ranges::count(curve, "loose", verdictOf));

    const int term = varied.empty() ? 0 : varied[0];
    std::vector<std::string> stretches;
    for (auto from = curve.begin(); from != curve.end();) {
        const auto end =
            std::find_if(from, curve.end(), [&](const auto& at) { return verdictOf(at) != verdictOf(*from); });
        const std::string start = weightText({key.terms[term], from->first[term]});
        stretches.push_back(std::next(from) == end ? fmt::format("{} at {}", verdictOf(*from), start)
                                                   : fmt::format("{} from {} to {}", verdictOf(*from), start,
                                                                 std::prev(end)->first[term]));
        from = end;
    }
    return fmt::format("The LP is {}.", fmt::join(stretches, ", "));
}

void addBestAccuracy(const SweepKey& key, const std::map<Place, double>& accuracies, SweepSummary& summary)
{
    if (accuracies.size() < 2)
        return;
    const auto accuracyOf = [](const auto& at) { return at.second; };
    const auto best = std::ranges::max_element(accuracies, {}, accuracyOf);
    const auto others = std::ranges::count(accuracies, best->second, accuracyOf) - 1;
    summary.findings.push_back(fmt::format("The accuracy is highest, {}, at {}{}.", accuracyText(best->second),
                                           placeText(key, best->first),
                                           others > 0 ? fmt::format(" and at {} more point(s)", others) : ""));
}

SweepSummary summarizeModel(const SweepKey& key, const std::string& name, const Curve& curve)
{
    SweepSummary summary{startTable(key, name, {"status", "energy", "LP", "LP gap", "B", "s"}),
                         {describeTightness(key, curve)}};
    const bool hasTruth = std::ranges::any_of(curve, [](const auto& at) { return at.second->comparison() != nullptr; });
    if (hasTruth)
        summary.table.header.insert(summary.table.header.end(), {"accuracy", "verdict"});
    std::map<Place, double> accuracies;
    for (const auto& [weights, record] : curve) {
        const Result& result = record->result;
        const double gap = record->point->tightness == "tight" ? 0 : result.energy - result.lpBound;
        std::vector<std::string> cells{record->status(),
                                       result.energy < forbidden ? formatEnergy(result.energy) : "-",
                                       record->point->tightness,
                                       std::isfinite(gap) ? fmt::format("{:.4g}", gap) : "-",
                                       std::to_string(result.hardNodes),
                                       fmt::format("{:.2f}", record->seconds())};
        if (const TruthComparison* truth = record->comparison())
            cells.insert(cells.end(), {accuracyText(accuracies[weights] = truth->accuracy()), truth->verdict});
        else if (hasTruth)
            cells.insert(cells.end(), {"-", "-"});
        addRow(summary.table, weights, cells);
    }
    addBestAccuracy(key, accuracies, summary);
    return summary;
}

SweepSummary summarizeDataset(const SweepKey& key, const std::map<std::string, Curve>& curves)
{
    struct Totals {
        int models = 0;
        int solved = 0;
        int tight = 0;
        double seconds = 0;
        int compared = 0;
        double accuracy = 0;
    };
    std::map<Place, Totals> totals;
    int mostCompared = 0;
    for (const auto& [name, curve] : curves) {
        for (const auto& [weights, record] : curve) {
            Totals& own = totals[weights];
            ++own.models;
            own.solved += record->isSolved() ? 1 : 0;
            own.tight += record->point->tightness == "tight" ? 1 : 0;
            own.seconds += record->seconds();
            if (const TruthComparison* truth = record->comparison()) {
                mostCompared = std::max(mostCompared, ++own.compared);
                own.accuracy += truth->accuracy();
            }
        }
    }

    SweepSummary summary{
        startTable(key, "all of " + key.dataset, {"models", "solved", "tight", "mean s", "mean accuracy"}), {}};
    std::map<Place, double> accuracies;
    for (const auto& [weights, own] : totals) {
        // A mean over fewer models could win by leaving the hard ones out.
        if (own.compared == mostCompared && mostCompared > 0)
            accuracies[weights] = own.accuracy / own.compared;
        addRow(summary.table, weights,
               {std::to_string(own.models), std::to_string(own.solved), std::to_string(own.tight),
                fmt::format("{:.2f}", own.seconds / own.models),
                own.compared > 0 ? accuracyText(own.accuracy / own.compared) : "-"});
    }
    addBestAccuracy(key, accuracies, summary);
    return summary;
}

} // namespace

std::vector<SweepSummary> summarizeSweeps(const std::vector<Record>& records)
{
    std::map<SweepKey, std::map<std::string, Curve>> sweeps;
    // The first record's order of the terms holds for all, and its version of each model needs no mark.
    std::map<std::set<std::string>, std::vector<std::string>> orders;
    std::map<std::string, std::string> fingerprints;
    for (const Record& record : records) {
        if (!record.point || !record.conditions || record.conditions->weights.empty())
            continue;
        Conditions others = *record.conditions;
        const Weights weights = std::exchange(others.weights, {});
        std::vector<std::string> terms(weights.size());
        std::ranges::transform(weights, terms.begin(), &TermValue::name);
        const SweepKey key{record.dataset, record.method, others.applied(),
                           orders.try_emplace({terms.begin(), terms.end()}, terms).first->second};
        Place place;
        for (const std::string& term : key.terms)
            place.push_back(std::ranges::find(weights, term, &TermValue::name)->value);

        std::string name = std::filesystem::path(record.path).filename().string();
        const std::string& fingerprint = record.point->fingerprint;
        if (fingerprints.try_emplace(record.dataset + "/" + name, fingerprint).first->second != fingerprint)
            name += " (another version, " + fingerprint + ")";
        if (const Record*& kept = sweeps[key][name][place]; !kept || !kept->isSolved())
            kept = &record;
    }

    std::vector<SweepSummary> summaries;
    for (const auto& [key, curves] : sweeps) {
        for (const auto& [name, curve] : curves)
            summaries.push_back(summarizeModel(key, name, curve));
        if (curves.size() > 1)
            summaries.push_back(summarizeDataset(key, curves));
    }
    return summaries;
}

std::string renderSweep(const SweepSummary& summary, TableStyle style)
{
    std::string text = renderTable(summary.table, style);
    for (const std::string& finding : style == TableStyle::Text ? summary.findings : std::vector<std::string>())
        text += finding + "\n";
    return text;
}

Json sweepPointsJson(const std::vector<Record>& records)
{
    Json points = Json::array();
    for (const Record& record : records) {
        if (!record.conditions || record.conditions->weights.empty())
            continue;
        const TruthComparison* truth = record.comparison();
        points.push_back({{"model", record.path},
                          {"weight", record.conditions->weights[0].value},
                          {"weights", weightsJson(record.conditions->weights)},
                          {"status", record.status()},
                          {"energy", jsonNumber(record.result.energy)},
                          {"lower_bound", jsonNumber(record.result.lowerBound)},
                          {"lp_bound", jsonNumber(record.result.lpBound)},
                          {"tightness", record.point ? Json(record.point->tightness) : Json()},
                          {"hard_nodes", record.result.hardNodes},
                          {"seconds", record.seconds()},
                          {"terms", record.point ? termsJson(record.point->terms) : Json()},
                          {"accuracy", truth ? Json(truth->accuracy()) : Json()},
                          {"verdict", truth ? Json(truth->verdict) : Json()}});
        if (!record.error.empty())
            points.back()["error"] = record.error;
    }
    return points;
}

} // namespace tightrope
