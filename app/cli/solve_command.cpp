#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/common/solve_arguments.h"
#include "core/analysis/model_summary.h"
#include "core/io/labeling_files.h"
#include "core/io/numbers.h"
#include "core/run/run_file.h"
#include "core/run/solve.h"
#include "core/support/input_error.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

constexpr int maxLabelsShown = 40;

struct Request {
    ModelSource source;
    Options options;
    std::string output;
    std::string runFile;
    std::string traceFile;
    std::string warmStart;
    std::string knownOptimum;
    bool withInfo = false;
};

class ProgressLine : public Observer
{
public:
    /// Events go on to the trace, if there is one.
    ProgressLine(Console& console, Trace* trace)
        : m_console(console)
        , m_trace(trace)
    {
    }

    bool wantsPictures() const override { return m_trace != nullptr; }

    void onEvent(double seconds, const Event& event) override
    {
        if (m_trace)
            m_trace->onEvent(seconds, event);
        if (const auto* warning = std::get_if<Warning>(&event))
            m_console.warn(warning->text);
        else if (const auto* bounds = std::get_if<BoundsImproved>(&event))
            m_bounds = *bounds;
        else if (const auto* iteration = std::get_if<IterationEnded>(&event))
            m_stage = fmt::format("iteration {}", iteration->iteration);
        else if (const auto* round = std::get_if<RoundStarted>(&event))
            m_stage =
                fmt::format("round {}, B has {}", round->round,
                            std::accumulate(round->components.begin(), round->components.end(), 0,
                                            [](int sum, const ComponentReport& part) { return sum + part.size; }));
        if (m_console.isProgressDue())
            m_console.showProgress(fmt::format("{:.1f} s  {}  energy {}  bound {}", seconds, m_stage,
                                               formatEnergy(m_bounds.upper), formatEnergy(m_bounds.lower)));
    }

private:
    Console& m_console;
    Trace* m_trace;
    BoundsImproved m_bounds{-forbidden, forbidden};
    std::string m_stage = "starting";
};

std::string labelingText(const Model& model, const Labeling& labeling)
{
    const bool named = !model.variableNames.empty() || !model.labelNames.empty();
    std::string text;
    for (int variable = 0; variable < std::min(maxLabelsShown, sizeOf(labeling)); ++variable)
        text += (variable > 0 ? " " : "") + (named ? model.variableName(variable) + "=" : "")
            + model.labelName(variable, labeling[variable]);
    return text + (sizeOf(labeling) > maxLabelsShown ? " ... (--output or --json gives all)" : "");
}

void show(Console& console, const LoadedModel& loaded, const Result& result, bool withInfo)
{
    const ModelFile& file = loaded.file;
    const Model& model = file.model;
    const bool found = result.energy < forbidden;
    Json json = toJson(result, loaded.seconds);
    json["warnings"] = file.warnings;
    for (const std::string& warning : result.warnings)
        json["warnings"].push_back(warning);
    json["values"] = file.reading;
    json["variables"] = model.variableCount();
    if (withInfo)
        json["density"] = summarize(model).density;
    if (!file.describeObjective(result.energy).empty())
        json["objective"] = file.describeObjective(result.energy);
    if (found && !(model.variableNames.empty() && model.labelNames.empty()))
        for (int variable = 0; variable < model.variableCount(); ++variable)
            json["named_labeling"].push_back(
                {model.variableName(variable), model.labelName(variable, result.labeling[variable])});
    console.show(
        Console::Rows{
            {"status", statusName(result.status)},
            {"energy", found ? formatEnergy(result.energy) : "none"},
            {"objective", file.describeObjective(result.energy)},
            {"lower bound", std::isfinite(result.lowerBound) ? formatEnergy(result.lowerBound) : ""},
            {"gap", found && result.status != Status::Optimal ? formatEnergy(result.energy - result.lowerBound) : ""},
            {"LP bound", std::isfinite(result.lpBound) ? formatEnergy(result.lpBound) : ""},
            {"B",
             fmt::format("{} of {} nodes, {:.2f}% of the labels, after {} round(s)", result.hardNodes,
                         model.variableCount(), 100 * result.hardLabelShare, result.rounds.size())},
            {"seconds",
             fmt::format("{:.3f} (read {:.3f}, dual {:.3f}, search {:.3f})",
                         loaded.seconds + result.dualSeconds + result.exactSeconds, loaded.seconds, result.dualSeconds,
                         result.exactSeconds)},
            {"values", file.reading},
            {"labeling", labelingText(model, result.labeling)},
        },
        json);
}

void save(Console& console, const Request& request, SavedRun& run)
{
    if (!request.output.empty() && run.result.energy < forbidden)
        writeLabeling(request.output, run.result.labeling);
    else if (!request.output.empty())
        console.warn("there is no labeling, so " + request.output + " is not written");
    if (!request.traceFile.empty())
        writeRun(request.traceFile, run);
    if (!request.runFile.empty()) {
        run.includeProof();
        writeRun(request.runFile, run);
    }
}

int solveAndSave(Console& console, const Request& request)
{
    checkOutputs(request.source, {request.output, request.runFile, request.traceFile});
    LoadedModel loaded;
    try {
        loaded = console.load(request.source);
    } catch (const Stopped&) {
        show(console, loaded, Result(), request.withInfo);
        return ExitCutShort;
    }
    const Model& model = loaded.file.model;
    const bool keepsTrace = !request.runFile.empty() || !request.traceFile.empty();
    SavedRun run;
    run.source = request.source;
    run.fingerprint = keepsTrace ? fingerprintOf(request.source.path) : "";
    run.variables = model.variableCount();
    run.readSeconds = loaded.seconds;
    run.trace = Trace(keepsTrace ? model.variableCount() : 0);
    run.options = request.options;
    run.options.fixings = loaded.fixings;

    Options options = run.options;
    options.timeLimit = std::max(0.0, options.timeLimit - loaded.seconds);
    if (!request.knownOptimum.empty())
        options.knownOptimum = readLabeling(request.knownOptimum, model);
    if (!request.warmStart.empty() && !(options.warmStart = readRun(request.warmStart).reparametrization))
        throw InputError(request.warmStart + ": this run file holds no reparametrization to start from");
    ProgressLine progress(console, keepsTrace ? &run.trace : nullptr);
    run.result = solve(model, options, &progress, console.interrupted);
    run.trace.finish(run.result.dualSeconds + run.result.exactSeconds);
    show(console, loaded, run.result, request.withInfo);
    save(console, request, run);
    return wasCutShort(run.result.status) ? ExitCutShort : ExitDone;
}

} // namespace

Command solveCommand(Console& console)
{
    const auto request = std::make_shared<Request>();
    return {
        "solve", "Find the best labeling and prove it",
        modelArguments(request->source) + fixingArguments(request->source) + optionArguments(request->options)
            + Arguments{textOption("--output", "FILE", "Write the labeling; in the UAI result layout for .MPE and .MAP",
                                   request->output),
                        textOption("--save-run", "FILE.h5", "Save the whole run, for replay and for verify",
                                   request->runFile),
                        textOption("--save-trace", "FILE.h5",
                                   "Save the run for replay alone, which takes far less room", request->traceFile),
                        textOption("--start-from", "FILE.h5",
                                   "Start from a saved run's reparametrization, as after another --fix",
                                   request->warmStart),
                        flag("--with-info", "Add the model's density to the JSON", request->withInfo),
                        textOption("--debug-optimum", "FILE",
                                   "Fail at the first step that excludes this labeling; for finding faults",
                                   request->knownOptimum)},
        [&console, request] { return solveAndSave(console, *request); }};
}

} // namespace tightrope
