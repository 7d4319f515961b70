#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/common/solve_arguments.h"
#include "core/study/sweep_report.h"
#include "core/study/sweep_run.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

namespace tightrope
{
namespace
{

int sweepAll(Console& console, BatchPlan& plan)
{
    plan.methods = {optionSpec("method").format(plan.options)};
    const std::vector<Job> jobs = planJobs(plan);
    int solved = 0;
    const auto onFinished = [&](const Record& record) {
        ++solved;
        if (console.isProgressDue())
            console.showProgress(fmt::format("{} solved of {}  {}", solved, jobs.size(), record.modelTitle()));
    };
    const std::vector<Record> records = runSweep(plan, jobs, onFinished, console.interrupted);

    const auto done = static_cast<int>(std::ranges::count_if(records, &std::string::empty, &Record::error));
    const int skipped = done - solved;
    std::set<std::string> warnings;
    for (const Record& record : records) {
        warnings.insert(record.result.warnings.begin(), record.result.warnings.end());
        if (!record.error.empty())
            warnings.insert(record.error);
    }
    for (const std::string& warning : warnings)
        console.warn(warning);
    std::string text;
    Json findings = Json::object();
    for (const SweepSummary& summary : summarizeSweeps(records)) {
        text += (text.empty() ? "" : "\n") + renderSweep(summary, TableStyle::Text);
        findings[summary.table.title] = summary.findings;
    }
    if (!plan.folder.empty())
        text += fmt::format("\n{} of {} points have a result in {}; {} had one before\n", done, jobs.size(),
                            plan.folder.string(), skipped);
    console.show(text,
                 {{"points", sweepPointsJson(records)},
                  {"findings", findings},
                  {"skipped", skipped},
                  {"finished", solved},
                  {"warnings", warnings}});
    // In a dataset, a bad model is only a row, as in a batch.
    if (done < sizeOf(records) && jobs.front().model == jobs.back().model)
        return ExitBadInput;
    const bool isCutShort = std::ranges::any_of(
        records, [](const Record& record) { return record.error.empty() && wasCutShort(record.result.status); });
    return isCutShort || console.interrupted.stop_requested() ? ExitCutShort : ExitDone;
}

} // namespace

Command sweepCommand(Console& console)
{
    const auto plan = std::make_shared<BatchPlan>();
    return {"sweep", "Solve under many weights of one or two terms; the limits are for each point",
            datasetArguments(*plan)
                + Arguments{{"--weight", "TERM=A,B,C",
                             "The weights to try, also as FROM:TO:STEP. May be repeated for a second term, and for "
                             "others with one weight each",
                             [plan](const std::string& text) { plan->sweep.push_back(parseWeightList(text)); },
                             Argument::Count::OneOrMore},
                            {"--out", "DIR", "Keep a result file for each point there; a rerun skips the finished ones",
                             [plan](const std::string& text) { plan->folder = text; }}}
                + optionArguments(plan->options),
            [&console, plan] { return sweepAll(console, *plan); }};
}

} // namespace tightrope
