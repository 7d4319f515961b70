#include "core/study/sweep_run.h"

#include "core/analysis/model_summary.h"
#include "core/io/bytes/naming_file.h"
#include "core/run/run_file.h"
#include "core/run/weight_sweep.h"
#include "core/study/accuracy.h"
#include "core/support/limits.h"

#include <nlohmann/json.hpp>
#include <utility>

namespace tightrope
{
namespace
{

/// Nothing if the job has no record, or one of the model as it was before an edit.
std::optional<Record> resumed(const Job& job, const std::string& fingerprint, const std::stop_token& stop)
{
    if (!job.hasRecord())
        return std::nullopt;
    Record record = readRecord(job.record);
    if (!record.point || record.point->fingerprint != fingerprint)
        return std::nullopt;
    if (!needsTruth(job, record))
        return record;
    record.truth = checkTruth(job, record, stop);
    if (stop.stop_requested())
        throw Stopped();
    if (!record.truth->error.empty())
        throw InputError(record.truth->error);
    addToRecord(job.record, "truth", toJson(*record.truth));
    return record;
}

/// The jobs differ only in their weights. The model is read only if one of them has no record yet.
void sweepModel(std::span<const Job> jobs, std::span<std::optional<Record>> records,
                const std::function<void(const Record&)>& onFinished, const std::stop_token& stop)
{
    const std::string fingerprint = jobs[0].isStored() ? fingerprintOf(jobs[0].source.path) : "";
    std::vector<int> open;
    std::vector<Weights> points;
    for (int index = 0; index < sizeOf(jobs); ++index) {
        records[index] = resumed(jobs[index], fingerprint, stop);
        if (records[index])
            continue;
        open.push_back(index);
        points.push_back(jobs[index].source.weights);
    }
    if (open.empty())
        return;

    ModelSource source = jobs[0].source;
    source.weights.clear();
    LoadedModel loaded = loadModel(source, stop);
    const Model& model = loaded.file.model;
    std::vector<std::string>& warnings = loaded.file.warnings;
    Options options = jobs[0].options;
    options.fixings = loaded.fixings;
    std::optional<Truth> truth;
    if (!source.truth.empty())
        truth = readTruth(source.truth, model, source.truthScale, warnings);
    const double density = summarize(model).density;
    namingFile(source.path, [&] { checkWeights(points[0], TermIndex(model)); });

    const auto store = [&](int position, SweepPoint point) {
        const Job& job = jobs[open[position]];
        Record record = job.emptyRecord();
        record.conditions->observed = countObserved(loaded.fixings);
        record.result = std::move(point.result);
        record.result.warnings.insert(record.result.warnings.begin(), warnings.begin(), warnings.end());
        record.variables = model.variableCount();
        record.density = density;
        record.point = {verdictName(point.tightness), std::move(point.terms), fingerprint};
        if (point.truth)
            record.truth = {source.truth.string(), truthKey(source), std::move(point.truth)};
        if (job.isStored())
            writeRecord(job.record, record);
        onFinished(records[open[position]].emplace(std::move(record)));
    };
    sweepWeights({loaded.file, options, truth}, points, store, stop);
}

} // namespace

std::vector<Record> runSweep(const BatchPlan& plan, const std::vector<Job>& jobs,
                             const std::function<void(const Record&)>& onFinished, const std::stop_token& stop)
{
    if (!plan.folder.empty())
        prepareFolder(plan);
    std::vector<Record> records;
    for (auto first = jobs.begin(); first != jobs.end() && !stop.stop_requested();) {
        const auto end = std::find_if(first, jobs.end(), [&](const Job& job) { return job.model != first->model; });
        const std::span own(std::exchange(first, end), end);
        std::vector<std::optional<Record>> found(own.size());
        try {
            sweepModel(own, found, onFinished, stop);
        } catch (const InputError& error) {
            for (int index = 0; index < sizeOf(own); ++index)
                if (!found[index])
                    (found[index] = own[index].emptyRecord())->error = error.what();
        } catch (const Stopped&) {
            // The points so far stand.
        }
        for (std::optional<Record>& record : found)
            if (record)
                records.push_back(std::move(*record));
    }
    if (!records.empty() && std::ranges::none_of(records, &std::string::empty, &Record::error))
        throw InputError(records[0].error);
    return records;
}

} // namespace tightrope
