#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/common/solve_arguments.h"
#include "core/study/accuracy.h"
#include "core/study/batch.h"
#include "core/study/report.h"
#include "core/support/numbers.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <sstream>

namespace tightrope
{
namespace
{

constexpr int barWidth = 24;

int printJobs(Console& console, const BatchPlan& plan, const std::vector<Job>& jobs)
{
    std::string text;
    Json commands = Json::array();
    for (const Job& job : jobs) {
        if (!job.isFinished()) {
            commands.push_back(jobCommand(plan, job));
            text += jobCommand(plan, job) + "\n";
        }
    }
    console.show(text, {{"jobs", commands}});
    return ExitDone;
}

int runAll(Console& console, const BatchPlan& plan, const std::vector<Job>& jobs)
{
    const auto skipped =
        static_cast<int>(std::count_if(jobs.begin(), jobs.end(), [](const Job& job) { return job.isFinished(); }));
    std::string text;
    Json rows = Json::array();
    std::vector<Record> finished;
    const auto onStarted = [&](const Job& job) {
        const int done = skipped + sizeOf(finished);
        console.showProgress(fmt::format("[{:<{}}] {}/{}  {} {}", std::string(barWidth * done / sizeOf(jobs), '#'),
                                         barWidth, done, jobs.size(), job.source.path.filename().string(), job.method));
    };
    const auto onFinished = [&](const Record& record) {
        // Without the labeling, which would add up over a dataset of pictures.
        finished.emplace_back(record).result.labeling = Labeling();
        const std::string outcome = record.error.empty()
            ? fmt::format("{}  {:.2f} s", formatEnergy(record.result.energy), record.seconds())
            : record.error;
        text +=
            fmt::format("{}  {}  {}  {}  {}{}\n", std::filesystem::path(record.path).filename().string(), record.method,
                        record.status(), outcome, record.applied(), record.truth ? "  " + describeTruth(record) : "");
        rows.push_back({{"model", record.path},
                        {"method", record.method},
                        {"status", record.status()},
                        {"energy", jsonNumber(record.result.energy)},
                        {"error", record.error},
                        {"applied", record.conditions ? toJson(*record.conditions) : Json()}});
        if (record.tightness)
            rows.back()["tightness"] = toJson(*record.tightness);
        if (record.truth)
            rows.back()["truth"] = toJson(*record.truth);
    };
    runJobs(plan, jobs, {onStarted, onFinished}, console.interrupted);
    const std::vector<std::string> warnings = Study(finished).warnings();
    for (const std::string& warning : warnings)
        console.warn(warning);
    text += fmt::format("{} of {} jobs have a result in {}; {} had one before\n", skipped + sizeOf(finished),
                        jobs.size(), plan.folder.string(), skipped);
    if (plan.explains) {
        std::vector<Record> records;
        for (const Job& job : jobs)
            if (job.explains && job.hasRecord())
                records.push_back(readRecord(job.record));
        text += "\n" + renderTable(tightnessTable(Study(records).tightness()), TableStyle::Text);
    }
    console.show(text,
                 {{"jobs", jobs.size()},
                  {"skipped", skipped},
                  {"finished", finished.size()},
                  {"results", rows},
                  {"warnings", warnings}});
    return console.interrupted.stop_requested() ? ExitCutShort : ExitDone;
}

} // namespace

Command batchCommand(Console& console)
{
    struct Request {
        BatchPlan plan;
        bool printsJobs = false;
    };
    const auto request = std::make_shared<Request>();
    BatchPlan& plan = request->plan;
    const auto takeMethods = [&plan](const std::string& text) {
        std::istringstream list(text);
        for (std::string method; std::getline(list, method, ',');)
            plan.methods.push_back(method);
    };
    using Count = Argument::Count;
    return {
        "batch", "Run models by methods, each in its own process; a rerun skips the finished ones",
        datasetArguments(plan)
            + Arguments{{"--methods", "A,B", "Each METHOD or METHOD:BACKEND, such as dclp,clp,direct:cbc", takeMethods,
                         Count::Required},
                        {"--out", "DIR", "The folder for the result files",
                         [&plan](const std::string& text) { plan.folder = text; }, Count::Required},
                        wholeOption("--jobs", "How many jobs run at once (default: 1)", 1, 1024,
                                    [&plan](int jobs) { plan.parallelJobs = jobs; }),
                        flag("--explain", "Also find each model's LP gap, and the cycles that close it", plan.explains),
                        flag("--print-jobs", "Print the unfinished jobs as independent commands, and run none",
                             request->printsJobs)}
            + weightArguments(plan.reading) + optionArguments(plan.options, {"method"}),
        [&console, request] {
            request->plan.program = std::filesystem::read_symlink("/proc/self/exe").string();
            return (request->printsJobs ? printJobs : runAll)(console, request->plan, planJobs(request->plan));
        }};
}

} // namespace tightrope
