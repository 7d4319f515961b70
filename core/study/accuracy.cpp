#include "core/study/accuracy.h"

#include "core/run/run_file.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

namespace tightrope
{

std::string truthKey(const ModelSource& source)
{
    try {
        return fmt::format("{} {}", fingerprintOf(source.truth), source.truthScale);
    } catch (const InputError&) {
        return "unreadable";
    }
}

bool needsTruth(const Job& job, const Record& record)
{
    return !job.source.truth.empty() && record.error.empty()
        && (!record.truth || record.truth->key != truthKey(job.source));
}

TruthCheck checkTruth(const Job& job, const Record& record, const std::stop_token& stop)
{
    TruthCheck check{job.source.truth.string(), truthKey(job.source)};
    try {
        LoadedModel loaded = loadModel(job.source, stop);
        const Model& model = loaded.file.model;
        if (!record.result.labeling.empty())
            model.checkLabeling(record.result.labeling);
        Options options = job.options;
        options.fixings = loaded.fixings;
        const CompletedTruth completed =
            completeTruth(loaded.file, readTruth(job.source.truth, model, job.source.truthScale, loaded.file.warnings),
                          options, stop);
        check.note = completed.truth.note;
        check.comparison = compareWithTruth(model, completed, record.result.labeling);
    } catch (const InputError& error) {
        check.error = error.what();
    } catch (const Stopped&) {
        // The caller has asked for that.
    }
    return check;
}

std::string accuracyText(double accuracy)
{
    // Only a perfect result may read as 100%.
    return fmt::format("{:.2f}%", accuracy < 1 ? std::min(99.99, 100 * accuracy) : 100);
}

std::string describeTruth(const Record& record)
{
    if (const TruthComparison* comparison = record.comparison())
        return accuracyText(comparison->accuracy()) + " " + comparison->verdict
            + (record.truth->note.empty() ? "" : " (" + record.truth->note + ")");
    return record.truth ? "truth not used: " + record.truth->error : "";
}

Table accuracyTable(const std::vector<const Record*>& records)
{
    constexpr std::array verdicts{"agrees", "tie", "model", "search", "undecided"};
    std::map<std::pair<std::string, std::string>, std::vector<const TruthComparison*>> groups;
    for (const Record* record : records)
        if (record->comparison())
            groups[{record->dataset, record->method}].push_back(record->comparison());

    Table table{
        "accuracy", "Against the truth: mean accuracy, and the verdicts", {"dataset", "method", "models", "accuracy"}};
    table.header.insert(table.header.end(), verdicts.begin(), verdicts.end());
    for (const auto& [names, comparisons] : groups) {
        double sum = 0;
        for (const TruthComparison* comparison : comparisons)
            sum += comparison->accuracy();
        auto& row = table.rows.emplace_back(std::vector{names.first, names.second, std::to_string(comparisons.size()),
                                                        accuracyText(sum / sizeOf(comparisons))});
        for (const char* verdict : verdicts)
            row.push_back(std::to_string(std::ranges::count(comparisons, verdict, &TruthComparison::verdict)));
    }
    return table;
}

Table truthTable(const std::vector<const Record*>& records)
{
    Table table{
        "truth", "Each result against its truth", {"dataset", "model", "method", "accuracy", "verdict", "term"}};
    for (const Record* record : records) {
        if (!record->truth)
            continue;
        const TruthComparison* truth = record->comparison();
        table.rows.push_back({record->dataset, record->modelTitle(), record->method,
                              truth ? accuracyText(truth->accuracy()) : "-", truth ? truth->verdict : "error",
                              truth && !truth->term.empty() ? truth->term : "-"});
    }
    std::ranges::sort(table.rows);
    return table;
}

} // namespace tightrope
