#include "app/cli/answer.h"
#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/heap.h"
#include "app/cli/progress_line.h"
#include "app/common/solve_arguments.h"
#include "core/analysis/cycle_words.h"
#include "core/io/text/table.h"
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

constexpr int rowsShown = 10;
constexpr int namesShown = 6;
constexpr int factorsListed = 100;

struct ExplainRequest {
    ModelSource source;
    Options options;
    int region = 1;
    std::string runFile;
    std::string regionFile;
    std::string tightenedFile;
};

std::string namesOf(const Model& model, const std::vector<int>& nodes)
{
    std::string names;
    for (int index = 0; index < std::min(namesShown, sizeOf(nodes)); ++index)
        names += (index > 0 ? " " : "") + model.variableName(nodes[index]);
    return names + (sizeOf(nodes) > namesShown ? " ..." : "");
}

std::string asText(const Model& model, const Result& solved, const Explanation& explanation)
{
    std::string text = fmt::format("verdict     {}\n            {}\nenergy      {} ({})\nLP bound    {}\n",
                                   verdictName(explanation.verdict), explanation.reason, formatEnergy(solved.energy),
                                   statusName(solved.status), formatEnergy(explanation.dualBound));
    if (explanation.lpValue > -forbidden)
        text += fmt::format("exact LP    {}\n", formatEnergy(explanation.lpValue));
    const Frustration& frustration = explanation.frustration;
    if (frustration.tightenedBound > -forbidden)
        text += fmt::format("tightened   {}, with {} cycle(s)\n",
                            formatEnergy(std::max(frustration.tightenedBound, explanation.dualBound)),
                            frustration.cycles.size());
    Table cycles{"",
                 "Frustrated cycles, by the bound that each gains alone. = and ≠ are what the edges want",
                 {"cycle", "edges", "gain"}};
    for (const Cycle& cycle : std::span(frustration.cycles).first(std::min(rowsShown, sizeOf(frustration.cycles))))
        cycles.rows.push_back(
            {describePath(model, cycle), std::to_string(cycle.nodes.size()), fmt::format("{:.6g}", cycle.gain)});
    Table regions{"",
                  fmt::format("{} hard region(s), by share of the LP gap", explanation.regions.size()),
                  {"nodes", "size", "LP gap", "cause"}};
    for (const Region& region : std::span(explanation.regions).first(std::min(rowsShown, sizeOf(explanation.regions))))
        regions.rows.push_back({namesOf(model, region.nodes), std::to_string(region.nodes.size()),
                                fmt::format("{:.6g}", region.gap), causeName(region.cause)});
    const auto& excesses = explanation.attribution.factors;
    Table factors{"", "Factors with the largest excess", {"scope", "excess"}};
    for (const auto& factor : std::span(excesses).first(std::min(rowsShown, sizeOf(excesses))))
        factors.rows.push_back({namesOf(model, factor.scope), fmt::format("{:.6g}", factor.excess)});
    for (const Table& table : {regions, cycles, factors})
        text += table.rows.empty() ? "" : "\n" + renderTable(table, TableStyle::Text);
    return text;
}

Json asJson(const Result& solved, const Explanation& explanation)
{
    Json json{{"verdict", verdictName(explanation.verdict)},
              {"reason", explanation.reason},
              {"status", statusName(solved.status)},
              {"energy", jsonNumber(solved.energy)},
              {"lower_bound", jsonNumber(solved.lowerBound)},
              {"lp_bound", jsonNumber(explanation.dualBound)},
              {"lp_value", jsonNumber(explanation.lpValue)},
              {"gap", jsonNumber(solved.energy - explanation.dualBound)},
              {"tightened_bound", jsonNumber(std::max(explanation.frustration.tightenedBound, explanation.dualBound))},
              {"cycles", Json::array()},
              {"regions", Json::array()},
              {"factors", Json::array()}};
    for (const Region& region : explanation.regions) {
        Json point = Json::array();
        for (const auto& [node, label, weight] : region.point)
            point.push_back({node, label, weight});
        json["regions"].push_back({{"nodes", region.nodes},
                                   {"gap", region.gap},
                                   {"cause", causeName(region.cause)},
                                   {"lp_saving", region.saving},
                                   {"lp_point", point},
                                   {"cycles", region.cycles}});
    }
    for (const Cycle& cycle : explanation.frustration.cycles) {
        Json wants = Json::array();
        Json sets = Json::array();
        for (int edge = 0; edge < sizeOf(cycle.nodes); ++edge) {
            wants.push_back(wishOf(cycle, edge));
            sets.push_back(cycle.markedLabels(edge));
        }
        json["cycles"].push_back({{"nodes", cycle.nodes},
                                  {"gain", cycle.gain},
                                  {"labels", cycle.labels},
                                  {"label_sets", sets},
                                  {"wants", wants},
                                  {"multipliers", cycle.multipliers}});
    }
    const auto& factors = explanation.attribution.factors;
    for (const auto& factor : std::span(factors).first(std::min(factorsListed, sizeOf(factors))))
        json["factors"].push_back({{"scope", factor.scope}, {"excess", factor.excess}});
    return json;
}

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
        || !std::ranges::equal(run.options.fixings, loaded.fixings, isSame))
        throw InputError(request.runFile
                         + ": this run was made on another model, or with other options for reading it, "
                           "or with other fixings");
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
    const LoadedModel loaded = console.load(request.source);
    const Model& model = loaded.file.model;
    Options options = request.options;
    options.fixings = loaded.fixings;
    options.timeLimit /= 2;
    const Stopwatch watch;
    ProgressLine progress(console, nullptr);
    const Result solved =
        request.runFile.empty() ? solve(model, options, &progress, console.interrupted) : resultOfRun(request, loaded);
    const Json conflict = conflictOf(console, loaded, options, solved);
    options.timeLimit = std::max(0.0, request.options.timeLimit - watch.seconds());
    console.showProgress("diagnosing the LP");
    const Explanation explanation = explain(model, options, solved, console.interrupted);
    ceiling.reset();
    std::string text = asText(model, solved, explanation);
    Json json = asJson(solved, explanation);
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
    return {"explain", "Say whether the LP is tight, and where and why it is not",
            modelArguments(request->source) + fixingArguments(request->source) + likelihoodArguments(request->source)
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
