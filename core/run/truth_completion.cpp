#include "core/run/truth_completion.h"

#include "core/io/bytes/naming_file.h"
#include "core/run/conflict.h"
#include "core/run/run_file.h"
#include "core/run/solve.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/format.h>

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr int maxObstaclesListed = 20;

template <class Describe>
void addObstacle(CompletedTruth& completed, Describe describe)
{
    if (completed.obstacleCount++ < maxObstaclesListed)
        completed.obstacles.push_back(describe());
}

std::string describeMissing(const Model& model, const Truth::Missing& missing)
{
    const std::string name = model.variableName(missing.variable);
    return model.rightPoints ? fmt::format("left point {} has no candidate r{}", name, missing.wanted)
                             : fmt::format("variable {} has no label {}", name, missing.wanted);
}

std::string describeForbidding(const Model& model, int factor, const Labeling& labels)
{
    const auto scope = model.scope(factor);
    std::vector<std::string> choices;
    for (const int node : scope)
        choices.push_back(model.fixingText({node, labels[node]}));
    const auto rightPoint = [&](int position) {
        return model.rightPoints->of(scope[position], labels[scope[position]]);
    };
    const bool isClash = model.rightPoints && scope.size() == 2 && rightPoint(0) >= 0 && rightPoint(0) == rightPoint(1);
    return fmt::format("factor {} ({}) forbids {}{}", factor, model.term(factor),
                       scope.empty() ? "everything" : fmt::format("{}", fmt::join(choices, ", ")),
                       isClash ? ", which use one right point twice" : "");
}

/// Those that need no search. Returns whether there are any.
bool findPlainObstacles(const Model& model, std::span<const Fixing> fixings, CompletedTruth& completed)
{
    const Labeling& labels = completed.truth.labels;
    const int before = completed.obstacleCount;
    for (const Fixing& fixing : fixings)
        if (labels[fixing.variable] >= 0 && !fixing.allows(labels[fixing.variable]))
            addObstacle(completed, [&] { return "it contradicts the fixing " + model.fixingText(fixing); });
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (std::ranges::all_of(model.scope(factor), [&labels](int node) { return labels[node] >= 0; })
            && model.factorCost(factor, labels) == forbidden)
            addObstacle(completed, [&] { return describeForbidding(model, factor, labels); });
    return completed.obstacleCount > before;
}

/// Returns whether they leave any choice.
bool addTrueFixings(const Model& model, const Truth& truth, std::vector<Fixing>& fixings)
{
    bool isOpen = false;
    for (int variable = 0; variable < model.variableCount(); ++variable) {
        Labeling others = indicesBelow(truth.isOfRightPoints ? model.labelCount(variable) : 0);
        const bool hasTwin =
            std::erase_if(others, [&](Label label) { return truth.accepts(model, variable, label); }) > 1;
        isOpen = isOpen || hasTwin || truth.labels[variable] < 0;
        for (const Label label : hasTwin ? others : Labeling())
            fixings.push_back({variable, label, true});
        if (!hasTwin && truth.labels[variable] >= 0)
            fixings.push_back({variable, truth.labels[variable]});
    }
    return isOpen;
}

} // namespace

Truth readTruth(const std::filesystem::path& path, const Model& model, double scale, std::vector<std::string>& warnings)
{
    // A pipe can be opened only once.
    Truth truth = namingFile(path, [&] {
        auto bytes = fileBytes(path);
        return bytes->peek(4) == "\x89HDF" ? truthFrom(parseRun(std::move(bytes), path).result.labeling, model)
                                           : parseTruth(std::move(bytes), model, scale);
    });
    if (!truth.note.empty())
        warnings.push_back(path.string() + ": " + truth.note);
    return truth;
}

CompletedTruth completeTruth(const ModelFile& file, Truth truth, const Options& options, const std::stop_token& stop)
{
    const Model& model = file.model;
    CompletedTruth completed{std::move(truth)};
    for (const Truth::Missing& missing : completed.truth.missing)
        addObstacle(completed, [&] { return describeMissing(model, missing); });
    const bool isForbidden = findPlainObstacles(model, options.fixings, completed);

    Options held;
    held.timeLimit = options.timeLimit;
    held.memoryLimit = options.memoryLimit;
    held.threads = options.threads;
    held.fixings = options.fixings;
    if (!addTrueFixings(model, completed.truth, held.fixings)) {
        completed.labeling = completed.truth.labels;
        completed.lowerBound = model.energy(completed.labeling);
        if (completed.lowerBound == forbidden && !isForbidden)
            addObstacle(completed, [&] {
                return fmt::format("its total {} reaches the file's bound",
                                   formatEnergy(model.total(completed.labeling).value()));
            });
        return completed;
    }
    if (isForbidden)
        return completed;

    const Result result = solve(model, held, nullptr, stop);
    completed.lowerBound = result.status == Status::Optimal ? result.energy : result.lowerBound;
    if (result.energy < forbidden)
        completed.labeling = result.labeling;
    if (result.status == Status::Infeasible) {
        const double seconds = result.dualSeconds + result.exactSeconds;
        held.timeLimit = std::max(0.0, held.timeLimit - seconds);
        std::vector<std::string> texts;
        for (const Fixing& fixing : held.fixings)
            texts.push_back(model.fixingText(fixing));
        addObstacle(completed, [&] {
            return "it cannot be completed: "
                + describeConflict(file, held.fixings, texts, findConflict(model, held, seconds, stop));
        });
    }
    return completed;
}

} // namespace tightrope
