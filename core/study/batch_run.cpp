#include "core/run/result_json.h"
#include "core/run/run_file.h"
#include "core/study/accuracy.h"
#include "core/study/batch.h"
#include "core/support/child_process.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"

#include <cstring>
#include <fmt/core.h>
#include <mutex>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

/// A job that overruns its time limit by this much is killed.
constexpr double graceSeconds = 20;
constexpr int maxCurvePoints = 200;

std::vector<std::string> flagsFor(const Job& job, const std::vector<std::string>& leftOut)
{
    std::vector<std::string> words = job.source.flags();
    words.insert(words.begin(), job.source.path.string());
    for (const OptionSpec& spec : optionSpecs())
        if (spec.get(job.options) != spec.get({}) && std::ranges::count(leftOut, spec.name) == 0)
            words.insert(words.end(), {"--" + spec.name, spec.format(job.options)});
    return words;
}

std::string shellWord(const std::string& word)
{
    if (!word.empty()
        && word.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/._-:,+")
            == std::string::npos)
        return word;
    // A command must stay on one line, also for a reader that splits at Unicode's line ends.
    std::string quoted = "'";
    for (std::size_t at = 0; at < word.size(); ++at) {
        const std::string_view rest = std::string_view(word).substr(at);
        const std::size_t special = static_cast<unsigned char>(word[at]) < ' ' ? 1
            : rest.starts_with("\u0085")                                       ? 2
            : rest.starts_with("\u2028") || rest.starts_with("\u2029")         ? 3
                                                                               : 0;
        if (word[at] == '\n') {
            quoted += "'\"${newline%.}\"'";
        } else if (special > 0) {
            quoted += "'\"$(printf '";
            for (const char byte : rest.substr(0, special))
                quoted += fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
            quoted += "')\"'";
            at += special - 1;
        } else {
            quoted += word[at] == '\'' ? std::string("'\\''") : std::string(1, word[at]);
        }
    }
    return quoted + "'";
}

/// The last sample always stays, and the early ones, where a log axis needs them.
std::vector<CurvePoint> thinnedCurve(const SavedRun& run)
{
    std::vector<CurvePoint> curve;
    const auto& samples = run.trace.bounds;
    for (const BoundSample& sample : samples) {
        const double seconds = run.readSeconds + sample.seconds;
        if (sizeOf(samples) <= maxCurvePoints || curve.empty() || seconds > 1.03 * curve.back().seconds
            || &sample == &samples.back())
            curve.push_back({seconds, sample.lower, sample.upper});
    }
    return curve;
}

void takeAnswer(const std::string& answer, const fs::path& trace, Record& record)
{
    const Json json = Json::parse(answer);
    record.result = resultFromJson(json);
    record.readSeconds = json.at("seconds").at("read");
    record.variables = json.at("variables");
    record.density = json.at("density");
    record.conditions->observed = json.at("observed");
    // A model that does not fit into the memory limit leaves no trace.
    if (record.variables == 0 && record.result.status == Status::MemoryLimit)
        return;
    record.curve = thinnedCurve(readRun(trace));
    record.trace = trace.filename().string();
}

struct Outcome {
    /// A line of JSON, unless there is an error.
    std::string answer;
    std::string error;
    double peakMegabytes = 0;
};

Outcome runProgram(std::vector<std::string> command, const std::vector<std::string>& flags, double timeLimit,
                   const std::stop_token& stop)
{
    command.insert(command.end(), flags.begin(), flags.end());
    const Limits limits(stop, timeLimit + graceSeconds);
    ChildProcess process(command, "", true);
    Outcome outcome;
    std::string complaint;
    while (const auto line = process.readLine(limits))
        (line->starts_with('{') ? outcome.answer : complaint) = *line;
    const ChildProcess::Ending ending = process.finish();
    outcome.peakMegabytes = ending.peakMegabytes;
    if (limits.reason() == StopReason::Time)
        outcome.error = "it was killed for overrunning its time limit";
    else if (ending.signal >= 0)
        outcome.error = fmt::format("it crashed with signal {} ({})", ending.signal, strsignal(ending.signal));
    else if (outcome.answer.empty() || ending.exitCode == 1 || ending.exitCode == 2)
        outcome.error =
            complaint.empty() ? fmt::format("it ended with exit code {} and no result", ending.exitCode) : complaint;
    return outcome;
}

Tightness explainJob(const BatchPlan& plan, const Job& job, const Record& record, const std::stop_token& stop)
{
    std::vector<std::string> command{plan.program, "explain", "--json", "--quiet"};
    // Only a job that did not seek the optimum leaves that to be done.
    const fs::path trace = job.record.parent_path() / record.trace;
    if (std::error_code ignored; job.options.method != Method::Lp && record.result.status != Status::GapReached
        && fs::is_regular_file(trace, ignored))
        command.insert(command.end(), {"--from-run", trace.string()});
    const Outcome outcome =
        runProgram(command, flagsFor(job, {"method", "gap", "relative-gap", "boundary"}), job.options.timeLimit, stop);
    Tightness failed;
    failed.error = outcome.error;
    try {
        return outcome.error.empty() ? summarizeExplanation(Json::parse(outcome.answer)) : failed;
    } catch (const std::exception& error) {
        failed.error = std::string("its result cannot be read: ") + error.what();
        return failed;
    }
}

bool needsDiagnosis(const Job& job, const Record& record)
{
    return job.explains && record.error.empty() && !record.tightness;
}

/// Nothing if the job was interrupted.
std::optional<Record> runJob(const BatchPlan& plan, const Job& job, const std::stop_token& stop)
{
    Record record = job.emptyRecord();
    const fs::path trace = fs::path(job.record).replace_extension(".h5");
    const Outcome outcome =
        runProgram({plan.program, "solve", "--json", "--quiet", "--with-info", "--save-trace", trace.string()},
                   flagsFor(job, {}), job.options.timeLimit, stop);
    if (stop.stop_requested())
        return std::nullopt;
    record.peakMegabytes = outcome.peakMegabytes;
    record.error = outcome.error;
    try {
        if (record.error.empty())
            takeAnswer(outcome.answer, trace, record);
    } catch (const std::exception& error) {
        record.error = std::string("its result cannot be read: ") + error.what();
    }
    if (record.error.empty() && record.result.status == Status::Interrupted)
        return std::nullopt;
    return record;
}

} // namespace

bool Job::hasRecord() const
{
    std::error_code ignored;
    return isStored() && fs::exists(record, ignored) && fs::file_size(record, ignored) > 0;
}

Record Job::emptyRecord() const
{
    Record empty;
    empty.path = source.path.string();
    empty.problem = record.stem().stem().string();
    empty.dataset = dataset;
    empty.method = method;
    empty.timeLimit = options.timeLimit;
    empty.conditions = Conditions::of(source);
    return empty;
}

bool Job::isFinished() const
{
    if ((!explains && source.truth.empty()) || !hasRecord())
        return hasRecord();
    const Record found = readRecord(record);
    return !needsDiagnosis(*this, found) && !needsTruth(*this, found);
}

void prepareFolder(const BatchPlan& plan)
{
    if (std::error_code error; !fs::create_directories(plan.folder, error) && error)
        throw InputError(plan.folder.string() + ": cannot be created: " + error.message());
    checkWritable(plan.folder / "trial");
}

std::string jobCommand(const BatchPlan& plan, const Job& job)
{
    std::string command = shellWord(plan.program) + " batch --quiet --methods " + shellWord(job.method) + " --out "
        + shellWord(job.record.parent_path().string());
    if (job.explains)
        command += " --explain";
    if (!job.source.truth.empty())
        command +=
            fmt::format(" --truth {} --truth-scale {}", shellWord(job.source.truth.string()), job.source.truthScale);
    for (const std::string& word : flagsFor(job, {"method"}))
        command += " " + shellWord(word);
    // A shell drops the newlines at the end of a command's output, hence the point.
    return command.find("${newline") == std::string::npos ? command : "newline=$(printf '\\n.'); " + command;
}

void runJobs(const BatchPlan& plan, const std::vector<Job>& jobs, const BatchObserver& observer,
             const std::stop_token& stop)
{
    prepareFolder(plan);
    if (findProgram(plan.program).empty())
        throw InputError("the program " + plan.program + ", which runs the jobs, is missing");
    std::mutex reporting;
    parallelFor(sizeOf(jobs), plan.parallelJobs, [&](int index) {
        const Job& job = jobs[index];
        if (stop.stop_requested() || job.isFinished())
            return;
        if (const std::lock_guard lock(reporting); observer.onStarted)
            observer.onStarted(job);
        const bool isNew = !job.hasRecord();
        std::optional<Record> record = isNew ? runJob(plan, job, stop) : readRecord(job.record);
        if (!record)
            return;
        if (isNew)
            writeRecord(job.record, *record);
        if (needsTruth(job, *record)) {
            record->truth = checkTruth(job, *record, stop);
            if (stop.stop_requested())
                return;
            addToRecord(job.record, "truth", toJson(*record->truth));
        }
        if (needsDiagnosis(job, *record)) {
            record->tightness = explainJob(plan, job, *record, stop);
            if (stop.stop_requested())
                return;
            addToRecord(job.record, "tightness", toJson(*record->tightness));
        }
        record->folder = job.record.parent_path();
        if (const std::lock_guard lock(reporting); observer.onFinished)
            observer.onFinished(*record);
    });
}

} // namespace tightrope
