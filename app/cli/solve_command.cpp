#include "app/cli/alternatives_answer.h"
#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/heap.h"
#include "app/cli/progress_line.h"
#include "app/cli/truth_answer.h"
#include "app/common/solve_arguments.h"
#include "core/run/run_outputs.h"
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
    RunOutputs outputs;
    std::string start;
    std::string knownOptimum;
    bool withInfo = false;
};

int solveAndSave(Console& console, const SolveRequest& request)
{
    request.outputs.check(request.source);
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
    const bool keepsTrace = request.outputs.needTrace();
    SavedRun run = request.outputs.begin(request.source, model, request.options);
    run.readSeconds = loaded.seconds;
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
    Answer answer = answerOf(loaded, run.result, conflictOf(console, loaded, options, run.result), request.withInfo);
    answer.add(termsAnswer(model, run.result.labeling, truth));
    const Status status =
        showWithAlternatives(console, model, options, run.result, request.alternatives, std::move(answer));
    if (const std::string note = request.outputs.save(model, run); !note.empty())
        console.warn(note);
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
                            request->outputs.labeling),
                        textOption("--save-run", "FILE.h5", "Save the whole run, for replay and for verify",
                                   request->outputs.run),
                        textOption("--save-trace", "FILE.h5",
                                   "Save the run for replay alone, which takes far less room", request->outputs.trace),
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
