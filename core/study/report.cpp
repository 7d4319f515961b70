#include "core/study/report.h"

#include "core/io/model_file.h"
#include "core/model/precision.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <set>

namespace tightrope
{
namespace
{

constexpr int curvePoints = 60;
constexpr const char* absent = "-";

std::string percent(double share)
{
    return fmt::format("{:.2f}%", 100 * share);
}
std::string seconds(double value)
{
    return fmt::format("{:.2f}", value);
}

/// Partial optimality gives its reduced model whether or not the search then finishes.
double shareOf(const Record& record)
{
    return record.isSolved() || (record.error.empty() && record.method.starts_with("popt"))
        ? record.result.hardLabelShare
        : 1;
}

template <class Records>
const Record* anyThatRan(const Records& byMethod)
{
    const auto found =
        std::find_if(byMethod.begin(), byMethod.end(), [](const auto& entry) { return entry.second.error.empty(); });
    return found != byMethod.end() ? &found->second : nullptr;
}

template <class Models, class Field>
double meanOverModels(const Models& models, Field field)
{
    double sum = 0;
    int count = 0;
    for (const auto& [name, byMethod] : models) {
        if (const Record* record = anyThatRan(byMethod)) {
            sum += record->*field;
            ++count;
        }
    }
    return sum / std::max(1, count);
}

CurvePoint pointAt(const std::vector<CurvePoint>& curve, double time)
{
    const auto next = std::partition_point(curve.begin(), curve.end(),
                                           [time](const CurvePoint& point) { return point.seconds <= time; });
    return next == curve.begin() ? CurvePoint{time, -forbidden, forbidden} : *(next - 1);
}

} // namespace

// A model is known by its file's name and what was applied to it, so that folders from several machines merge. Two
// problems of one name in one result folder are kept apart by their tags.
Study::Study(const std::vector<Record>& records)
{
    std::map<std::tuple<std::filesystem::path, std::string, std::string>, std::string> firstProblem;
    for (const Record& record : records) {
        std::string name = record.modelTitle();
        if (firstProblem.try_emplace({record.folder, record.dataset, name}, record.problem).first->second
            != record.problem)
            name = record.problem + record.appliedSuffix();
        const auto [entry, isNew] = m_datasets[record.dataset][name].try_emplace(record.method, record);
        const auto merit = [](const Record& own) {
            return std::tuple(own.isSolved(), own.error.empty(), own.isSolved() ? -own.seconds() : own.seconds());
        };
        if (!isNew && merit(record) > merit(entry->second))
            entry->second = record;
        if (std::find(m_methods.begin(), m_methods.end(), record.method) == m_methods.end())
            m_methods.push_back(record.method);
        if (record.tightness) {
            Tightness& kept = m_tightness.try_emplace({record.dataset, name}, *record.tightness).first->second;
            if (record.tightness->tightenedBound > kept.tightenedBound)
                kept = *record.tightness;
        }
        if (record.error.empty())
            m_claims[record.dataset + "/" + name].push_back(
                {record.method, record.result.lowerBound, record.result.energy});
    }
    std::sort(m_methods.begin(), m_methods.end());
}

std::vector<std::string> Study::datasets() const
{
    std::vector<std::string> names;
    for (const auto& [name, models] : m_datasets)
        names.push_back(name);
    return names;
}

std::vector<const Record*> Study::records() const
{
    std::vector<const Record*> all;
    for (const auto& [dataset, models] : m_datasets)
        for (const std::string& method : m_methods)
            std::ranges::copy(recordsOf(dataset, method), std::back_inserter(all));
    return all;
}

std::vector<const Record*> Study::recordsOf(const std::string& dataset, const std::string& method) const
{
    std::vector<const Record*> records;
    for (const auto& [name, byMethod] : m_datasets.at(dataset))
        if (const auto found = byMethod.find(method); found != byMethod.end())
            records.push_back(&found->second);
    return records;
}

std::vector<double> Study::solvedSeconds(const std::string& dataset, const std::string& method) const
{
    std::vector<double> times;
    for (const Record* record : recordsOf(dataset, method))
        if (record->isSolved())
            times.push_back(record->seconds());
    std::sort(times.begin(), times.end());
    return times;
}

Table Study::shareTable() const
{
    Table table{
        "table1", "Table 1. Labels in the final subproblem; unsolved counts as 100%", {"dataset", "mean nodes"}};
    table.header.insert(table.header.end(), m_methods.begin(), m_methods.end());
    for (const auto& [dataset, models] : m_datasets) {
        auto& row = table.rows.emplace_back(
            std::vector{dataset, fmt::format("{:.0f}", meanOverModels(models, &Record::variables))});
        for (const std::string& method : m_methods) {
            const auto records = recordsOf(dataset, method);
            const double sum =
                std::accumulate(records.begin(), records.end(), 0.0,
                                [](double total, const Record* record) { return total + shareOf(*record); });
            row.push_back(records.empty() ? absent : percent(sum / sizeOf(records)));
        }
    }
    return table;
}

Table Study::timeTable() const
{
    Table table{"table2", "Table 2. Models solved, and their mean time in seconds", {"dataset", "models", "density"}};
    for (const std::string& method : m_methods)
        table.header.insert(table.header.end(), {method, "s"});
    for (const auto& [dataset, models] : m_datasets) {
        auto& row = table.rows.emplace_back(
            std::vector{dataset, std::to_string(models.size()),
                        fmt::format("{:.3g}%", 100 * meanOverModels(models, &Record::density))});
        for (const std::string& method : m_methods) {
            const std::vector<double> times = solvedSeconds(dataset, method);
            row.push_back(recordsOf(dataset, method).empty() ? absent : std::to_string(times.size()));
            row.push_back(times.empty() ? absent
                                        : seconds(std::accumulate(times.begin(), times.end(), 0.0) / sizeOf(times)));
        }
    }
    return table;
}

Table Study::instanceTable(const std::string& dataset) const
{
    Table table{"instances-" + dataset, dataset + ": share of the labels in B, and seconds", {"model", "optimum"}};
    for (const std::string& method : m_methods)
        table.header.insert(table.header.end(), {method, "s"});
    const ByModel& models = m_datasets.at(dataset);
    const bool hasConditions = std::any_of(models.begin(), models.end(), [](const auto& model) {
        const Record& record = model.second.begin()->second;
        return !record.appliedSuffix().empty() || (record.conditions && !record.conditions->unusedEvidence.empty());
    });
    if (hasConditions)
        table.header.emplace_back("applied");
    for (const auto& [name, byMethod] : models) {
        const Record& first = byMethod.begin()->second;
        auto& row = table.rows.emplace_back(
            std::vector<std::string>{name.substr(0, name.size() - first.appliedSuffix().size()), absent});
        for (const std::string& method : m_methods) {
            const auto found = byMethod.find(method);
            if (found == byMethod.end() || !found->second.isSolved()) {
                row.insert(row.end(), {found == byMethod.end() ? absent : found->second.status(), absent});
                continue;
            }
            const Record& record = found->second;
            row[1] = record.result.status == Status::Optimal ? formatEnergy(record.result.energy) : record.status();
            row.insert(row.end(), {percent(record.result.hardLabelShare), seconds(record.seconds())});
        }
        if (hasConditions)
            row.push_back(first.applied());
    }
    return table;
}

std::vector<CurvePoint> Study::averageCurve(const std::string& dataset, const std::string& method) const
{
    std::vector<const Record*> records;
    double first = 0;
    double last = 0;
    for (const auto& [name, byMethod] : m_datasets.at(dataset)) {
        const auto found = byMethod.find(method);
        const bool hasOptimum = std::any_of(byMethod.begin(), byMethod.end(), [](const auto& entry) {
            return entry.second.isSolved() && entry.second.result.energy < forbidden;
        });
        if (!hasOptimum || found == byMethod.end() || found->second.curve.empty())
            continue;
        records.push_back(&found->second);
        first = std::max({first, found->second.curve.front().seconds, 1e-4});
        last = std::max({last, first, found->second.seconds(), found->second.curve.back().seconds});
    }
    std::vector<CurvePoint> curve;
    for (int step = 0; step < curvePoints && !records.empty(); ++step) {
        CurvePoint& mean = curve.emplace_back(CurvePoint{
            step + 1 == curvePoints ? last : first * std::pow(last / first, step / (curvePoints - 1.0)), 0, 0});
        for (const Record* record : records) {
            const CurvePoint point = pointAt(record->curve, mean.seconds);
            mean.lower += point.lower / sizeOf(records);
            mean.upper += point.upper / sizeOf(records);
        }
    }
    return curve;
}

Table Study::curveTable() const
{
    Table table{"curves", "Figure 2. Mean bounds over time", {"dataset", "method", "seconds", "primal", "dual"}};
    const auto cell = [](double value) { return std::isfinite(value) ? formatEnergy(value) : ""; };
    for (const auto& [dataset, models] : m_datasets)
        for (const std::string& method : m_methods)
            for (const CurvePoint& point : averageCurve(dataset, method))
                table.rows.push_back(
                    {dataset, method, fmt::format("{:.4g}", point.seconds), cell(point.upper), cell(point.lower)});
    return table;
}

std::vector<ModelTightness> Study::tightness() const
{
    std::vector<ModelTightness> models;
    for (const auto& [names, tightness] : m_tightness)
        models.push_back({names.first, names.second, tightness});
    return models;
}

std::vector<std::string> Study::disagreements() const
{
    std::vector<std::string> lines;
    for (const auto& [model, claims] : m_claims) {
        const Claim& highest = *std::max_element(
            claims.begin(), claims.end(), [](const Claim& a, const Claim& b) { return a.lowerBound < b.lowerBound; });
        const Claim& lowest = *std::min_element(claims.begin(), claims.end(),
                                                [](const Claim& a, const Claim& b) { return a.energy < b.energy; });
        if (highest.lowerBound > lowest.energy + loosestTolerance(lowest.energy))
            lines.push_back(fmt::format(
                "{}: {} and {} disagree: the first proves the bound {}, the second has the energy {}", model,
                highest.method, lowest.method, formatEnergy(highest.lowerBound), formatEnergy(lowest.energy)));
    }
    return lines;
}

std::vector<std::string> Study::warnings() const
{
    std::vector<std::string> lines;
    for (const auto& [dataset, models] : m_datasets) {
        for (const auto& [name, byMethod] : models) {
            std::map<std::string, std::set<std::string>> methodsByWarning;
            for (const auto& [method, record] : byMethod)
                for (const std::string& warning : record.result.warnings)
                    methodsByWarning[warning].insert(method);
            for (const auto& [warning, methods] : methodsByWarning)
                lines.push_back(fmt::format("{}/{} ({}): {}", dataset, name, fmt::join(methods, ", "), warning));
        }
    }
    return lines;
}

} // namespace tightrope
