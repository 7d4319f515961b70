#include "app/cli/answer.h"
#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/explanation_answer.h"
#include "app/cli/heap.h"
#include "app/cli/progress_line.h"
#include "app/cli/truth_answer.h"
#include "app/common/solve_arguments.h"
#include "core/run/convert.h"
#include "core/run/explain.h"
#include "core/run/run_file.h"
#include "core/run/solve.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

struct ExplainRequest {
    ModelSource source;
    Options options;
    int region = 1;
    std::string runFile;
    std::string regionFile;
    std::string tightenedFile;
};

/// Throws InputError unless the run is one on this very problem.
Result resultOfRun(const ExplainRequest& request, const LoadedModel& loaded)
{
    SavedRun run = readRun(request.runFile);
    const auto isSame = [](const Fixing& a, const Fixing& b) {
        return a.variable == b.variable && a.label == b.label && a.excludes == b.excludes;
    };
    const ModelSource& own = request.source;
    if (run.fingerprint != fingerprintOf(own.path) || run.source.values != own.values || run.source.part != own.part
        || run.source.format != own.format || run.source.likelihoods != own.likelihoods
        || run.source.weights != own.weights || !std::ranges::equal(run.options.fixings, loaded.fixings, isSame))
        throw InputError(request.runFile
                         + ": this run was made on another model, or with other options for reading it, "
                           "or with other weights or other fixings");
    if (!run.isIntact)
        throw InputError(request.runFile + ": the file has been changed since it was written");
    if (run.result.energy < forbidden)
        loaded.file.model.checkLabeling(run.result.labeling);
    return std::move(run.result);
}

int run(Console& console, const ExplainRequest& request)
{
    checkOutputs(request.source, {request.regionFile, request.tightenedFile});
    std::optional<HeapCeiling> ceiling(request.options.memoryLimit);
    LoadedModel loaded = console.load(request.source);
    const Model& model = loaded.file.model;
    Options options = request.options;
    options.fixings = loaded.fixings;
    const Stopwatch watch;
    const auto truth = prepareTruth(console, request.source, loaded, options);
    options.timeLimit /= 2;
    ProgressLine progress(console, nullptr);
    const Result solved =
        request.runFile.empty() ? solve(model, options, &progress, console.interrupted) : resultOfRun(request, loaded);
    const Json conflict = conflictOf(console, loaded, options, solved);
    options.timeLimit = std::max(0.0, request.options.timeLimit - watch.seconds());
    console.showProgress("diagnosing the LP");
    const Explanation explanation = explain(model, options, solved, console.interrupted);
    ceiling.reset();
    std::string text = explanationText(model, solved, explanation);
    Json json = explanationJson(model, solved, explanation);
    if (truth) {
        const Answer answer = termsAnswer(model, solved.labeling, truth);
        text += "\n" + Console::textOf(answer.rows);
        json["truth"] = answer.json["truth"];
    }
    json["warnings"] = loaded.file.warnings;
    for (const std::string& warning : explanation.warnings) {
        console.warn(warning);
        json["warnings"].push_back(warning);
    }
    if (!conflict.is_null()) {
        text = "cause       " + conflict["reason"].get<std::string>() + "\n" + text;
        json["conflict"] = conflict;
    }
    console.show(text, json);
    if (!request.tightenedFile.empty()) {
        ModelFile tightened = loaded.file;
        tightened.model = withClusters(model, explanation.frustration.cycles);
        for (const std::string& note : convertFile(tightened, request.tightenedFile))
            console.warn(note);
    }
    if (!request.regionFile.empty()) {
        if (request.region > sizeOf(explanation.regions) || solved.energy == forbidden)
            throw InputError(fmt::format("there is no region {} with a labeling around it to export", request.region));
        for (const std::string& note : writeModel(
                 regionModel(model, explanation.regions[request.region - 1].nodes, solved.labeling, loaded.fixings),
                 request.regionFile))
            console.warn(note);
    }
    return wasCutShort(solved.status) || explanation.wasCutShort ? ExitCutShort : ExitDone;
}

} // namespace

Command explainCommand(Console& console)
{
    const auto request = std::make_shared<ExplainRequest>();
    return {"explain", "Say whether the LP is tight, and in which terms, constraints and regions it is not",
            modelArguments(request->source) + fixingArguments(request->source) + likelihoodArguments(request->source)
                + weightArguments(request->source) + truthArguments(request->source)
                + optionArguments(request->options, {"method", "gap", "relative-gap", "boundary"})
                + Arguments{textOption("--from-run", "FILE.h5", "Explain a saved run's result, without solving again",
                                       request->runFile),
                            textOption("--export-region", "FILE", "Write a hard region as a model of its own",
                                       request->regionFile),
                            textOption("--export-tightened", "FILE",
                                       "Write the model with its cycles' triangles as factors of zero cost",
                                       request->tightenedFile),
                            wholeOption("--region", "Which region to write, by rank (default: 1)", 1, maxVariables,
                                        [&region = request->region](int rank) { region = rank; })},
            [&console, request] { return run(console, *request); }};
}

} // namespace tightrope
