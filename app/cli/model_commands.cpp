// The commands that look at a model or write one, and solve nothing.
#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/truth_answer.h"
#include "app/common/solve_arguments.h"
#include "core/analysis/model_summary.h"
#include "core/generate/families.h"
#include "core/run/convert.h"
#include "core/run/outline.h"
#include "core/support/numbers.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

int showInfo(Console& console, const ModelFile& file)
{
    const ModelSummary summary = summarize(file.model);
    const Outline outline = outlineOf(file.model);
    const Json structure = toJson(outline);
    std::string arities;
    Json byArity = Json::object();
    for (const auto& [arity, count] : summary.factorsByArity) {
        arities += fmt::format("{}{} of arity {}", arities.empty() ? ": " : ", ", count, arity);
        byArity[std::to_string(arity)] = count;
    }
    console.show(
        Console::Rows{
            {"format", file.format},
            {"values", file.reading},
            {"variables", std::to_string(summary.variables)},
            {"labels",
             fmt::format("{} to {}, median {}, mean {:.1f}, {} in all", summary.minLabels, summary.maxLabels,
                         summary.medianLabels, summary.meanLabels, summary.totalLabels)},
            {"factors", std::to_string(summary.factors) + arities},
            {"terms", termsText(outline)},
            {"constraints", constraintsText(outline)},
            {"density",
             fmt::format("{:.3g}% ({} pairs of variables share a factor)", 100 * summary.density, summary.edges)},
            {"forbidden", fmt::format("{:.3g}% of the entries", 100 * summary.forbiddenShare)},
        },
        {
            {"format", file.format},
            {"values", file.reading},
            {"variables", summary.variables},
            {"labels",
             {{"min", summary.minLabels},
              {"max", summary.maxLabels},
              {"median", summary.medianLabels},
              {"mean", summary.meanLabels},
              {"total", summary.totalLabels}}},
            {"factors", summary.factors},
            {"factors_by_arity", byArity},
            {"terms", structure["terms"]},
            {"constraints", structure["constraints"]},
            {"max_arity", summary.maxArity},
            {"edges", summary.edges},
            {"density", summary.density},
            {"forbidden_share", summary.forbiddenShare},
            {"warnings", file.warnings},
        });
    return ExitDone;
}

int showEnergy(Console& console, const LoadedModel& loaded, const Labeling& labeling,
               const std::optional<CompletedTruth>& truth)
{
    const ModelFile& file = loaded.file;
    const bool allowed = obeys(labeling, loaded.fixings);
    if (!allowed)
        console.warn("the labeling contradicts the fixed variables");
    const double energy = allowed ? file.model.energy(labeling) : forbidden;
    Json json{{"energy", jsonNumber(energy)}, {"feasible", energy < forbidden}, {"values", file.reading}};
    if (!file.describeObjective(energy).empty())
        json["objective"] = file.describeObjective(energy);
    Answer answer{
        Console::Rows{
            {"energy", energy < forbidden ? fmt::format("{:.15g}", energy) : "inf (the labeling is forbidden)"},
            {"objective", file.describeObjective(energy)},
            {"values", file.reading}},
        json};
    answer.add(termsAnswer(file.model, labeling, truth));
    console.show(answer.rows, answer.json);
    return ExitDone;
}

int showWritten(Console& console, const std::string& path, const WriteNotes& notes)
{
    for (const std::string& note : notes)
        console.warn(note);
    console.show("wrote " + path + "\n", {{"output", path}, {"notes", notes}});
    return ExitDone;
}

Arguments writingArguments(std::string& path, WriteOptions& options)
{
    return {positional("OUT", "The file to write; its ending names the format", path),
            wholeOption("--decimals", "Let WCSP and CFN round costs to this many decimals, and WCSP shift them", 0, 15,
                        [&options](int decimals) { options.decimals = decimals; })};
}

} // namespace

Command infoCommand(Console& console)
{
    const auto source = std::make_shared<ModelSource>();
    return {"info", "Show a model's sizes, terms and constraints, and how its values were read",
            modelArguments(*source), [&console, source] { return showInfo(console, console.load(*source).file); }};
}

Command evaluateCommand(Console& console)
{
    struct Request {
        ModelSource source;
        std::string labeling;
    };
    const auto request = std::make_shared<Request>();
    return {"evaluate", "Give the energy of a labeling, term by term",
            modelArguments(request->source) + fixingArguments(request->source) + likelihoodArguments(request->source)
                + weightArguments(request->source) + truthArguments(request->source)
                + Arguments{positional(
                    "LABELING", "A table as from --output FILE.csv, bare label numbers, or the UAI result layout",
                    request->labeling)},
            [&console, request] {
                LoadedModel loaded = console.load(request->source);
                const Labeling labeling = console.loadLabeling(request->labeling, loaded.file.model);
                Options options;
                options.fixings = loaded.fixings;
                return showEnergy(console, loaded, labeling, prepareTruth(console, request->source, loaded, options));
            }};
}

Command convertCommand(Console& console)
{
    struct Request {
        ModelSource source;
        std::string output;
        WriteOptions options;
    };
    const auto request = std::make_shared<Request>();
    return {"convert", "Write a model in another format",
            modelArguments(request->source) + weightArguments(request->source)
                + writingArguments(request->output, request->options),
            [&console, request] {
                return showWritten(console, request->output,
                                   convertFile(console.load(request->source).file, request->output, request->options));
            }};
}

Command generateCommand(Console& console)
{
    struct Request {
        std::string kind;
        std::string output;
        WriteOptions options;
        Recipe recipe;
    };
    const auto request = std::make_shared<Request>();
    Recipe& recipe = request->recipe;
    std::string kinds = "The family of models";
    for (const Family& family : families())
        kinds += fmt::format("\n  {}: {}", family.name, family.help);
    constexpr int most = std::numeric_limits<int>::max();
    return {"generate", "Write a model of one of the sample families",
            Arguments{positional("KIND", kinds, request->kind)} + writingArguments(request->output, request->options)
                + Arguments{wholeOption("--seed", "The same seed gives the same model (default: 1)", 0, most,
                                        [&recipe](int seed) { recipe.seed = seed; }),
                            wholeOption("--size", "About how many nodes", 1, most,
                                        [&recipe](int size) { recipe.size = size; }),
                            wholeOption("--labels", "About how many labels a node has", 1, most,
                                        [&recipe](int labels) { recipe.labels = labels; })},
            [&console, request] {
                return showWritten(
                    console, request->output,
                    generateFile(findFamily(request->kind), request->recipe, request->output, request->options));
            }};
}

} // namespace tightrope
