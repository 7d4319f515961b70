#include "app/cli/alternatives_answer.h"
#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/heap.h"
#include "app/cli/progress_line.h"
#include "app/cli/truth_answer.h"
#include "app/common/solve_arguments.h"
#include "core/io/companions/labeling_files.h"
#include "core/run/run_file.h"
#include "core/run/solve.h"
#include "core/run/start.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

struct SolveRequest {
    ModelSource source;
    Options options;
    AlternativesWanted alternatives;
    std::string output;
    std::string runFile;
    std::string traceFile;
    std::string start;
    std::string knownOptimum;
    bool withInfo = false;
};

void save(Console& console, const SolveRequest& request, const Model& model, SavedRun& run)
{
    if (!request.output.empty() && run.result.energy < forbidden)
        writeLabeling(request.output, model, run.result.labeling);
    else if (!request.output.empty())
        console.warn("there is no labeling, so " + request.output + " is not written");
    if (!request.traceFile.empty())
        writeRun(request.traceFile, run);
    if (!request.runFile.empty()) {
        run.includeProof();
        writeRun(request.runFile, run);
    }
}

int solveAndSave(Console& console, const SolveRequest& request)
{
    checkOutputs(request.source, {request.output, request.runFile, request.traceFile});
    request.alternatives.check(request.options);
    std::optional<HeapCeiling> ceiling(request.options.memoryLimit);
    LoadedModel loaded;
    try {
        loaded = console.load(request.source);
    } catch (const Stopped&) {
        Result unread;
        unread.status = console.interrupted.stop_requested() ? Status::Interrupted : Status::MemoryLimit;
        const Answer answer = answerOf(loaded, unread, {}, request.withInfo);
        console.show(answer.rows, answer.json);
        return ExitCutShort;
    }
    const Model& model = loaded.file.model;
    const bool keepsTrace = !request.runFile.empty() || !request.traceFile.empty();
    SavedRun run;
    run.source = request.source;
    run.fingerprint = keepsTrace ? fingerprintOf(request.source.path) : "";
    run.variables = model.variableCount();
    if (keepsTrace)
        run.outline = outlineOf(model);
    run.readSeconds = loaded.seconds;
    run.trace = Trace(keepsTrace ? model.variableCount() : 0);
    run.options = request.options;
    run.options.fixings = loaded.fixings;

    Options options = run.options;
    options.timeLimit = std::max(0.0, options.timeLimit - loaded.seconds);
    options.needsDual = keepsTrace || request.alternatives.list.asksAnything() || request.alternatives.margins;
    if (!request.knownOptimum.empty())
        options.knownOptimum = console.loadLabeling(request.knownOptimum, model);
    if (!request.start.empty())
        for (const std::string& note : startFromFile(request.start, model, options))
            console.warn(loaded.file.warnings.emplace_back(note));
    const auto truth = prepareTruth(console, request.source, loaded, options);
    ProgressLine progress(console, keepsTrace ? &run.trace : nullptr);
    run.result = solve(model, options, &progress, console.interrupted);
    // The result is printed and saved whatever that takes.
    ceiling.reset();
    run.trace.finish(run.result.dualSeconds + run.result.exactSeconds);
    Answer answer = answerOf(loaded, run.result, conflictOf(console, loaded, options, run.result), request.withInfo);
    answer.add(termsAnswer(model, run.result.labeling, truth));
    const Status status =
        showWithAlternatives(console, model, options, run.result, request.alternatives, std::move(answer));
    save(console, request, model, run);
    return wasCutShort(status) ? ExitCutShort : ExitDone;
}

} // namespace

Command solveCommand(Console& console)
{
    const auto request = std::make_shared<SolveRequest>();
    return {
        "solve", "Find the best labeling and prove it",
        modelArguments(request->source) + fixingArguments(request->source) + likelihoodArguments(request->source)
            + weightArguments(request->source) + truthArguments(request->source) + optionArguments(request->options)
            + request->alternatives.arguments()
            + Arguments{textOption(
                            "--output", "FILE",
                            "Write the labeling: a table with names for .csv, the UAI result layout for .MPE and .MAP",
                            request->output),
                        textOption("--save-run", "FILE.h5", "Save the whole run, for replay and for verify",
                                   request->runFile),
                        textOption("--save-trace", "FILE.h5",
                                   "Save the run for replay alone, which takes far less room", request->traceFile),
                        textOption("--start-from", "FILE",
                                   "Start from a labeling, or from a saved run's labeling and reparametrization",
                                   request->start),
                        flag("--with-info", "Add the model's density to the JSON", request->withInfo),
                        textOption("--debug-optimum", "FILE",
                                   "Fail at the first step that excludes this labeling; for finding faults",
                                   request->knownOptimum)},
        [&console, request] { return solveAndSave(console, *request); }};
}

} // namespace tightrope
