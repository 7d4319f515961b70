#include "core/api/task.h"

#include "core/alternatives/alternatives.h"
#include "core/api/public_forms.h"
#include "core/run/conflict.h"
#include "core/run/likelihoods.h"
#include "core/run/model_source.h"
#include "core/run/solve.h"
#include "core/run/weights.h"
#include "core/support/input_error.h"

#include <algorithm>

namespace tightrope
{
namespace
{

ListRequest listRequestOf(const Question& question, const Options& options)
{
    const ListRequest request{question.best, question.within, question.distance};
    if (request.best < 0 || !(request.within >= 0) || request.distance < 1)
        throw InputError("best and within take numbers from 0 up, and distance from 1 up");
    if (request.distance > 1 && !request.asksAnything())
        throw InputError("distance needs best or within");
    if (request.asksAnything() || question.margins)
        checkSeeksOptimum(options);
    return request;
}

} // namespace

Weights weightsOf(const Experiment& experiment)
{
    Weights weights;
    for (const auto& [term, weight] : experiment.weights)
        weights.push_back({term, weight});
    return weights;
}

void noteOutcome(Status status, const std::vector<std::string>& warnings, Solution& solution)
{
    if (wasCutShort(status))
        solution.status = statusName(status);
    solution.warnings.insert(solution.warnings.end(), warnings.begin(), warnings.end());
}

Task::Task(const ModelFile& given, const Experiment& experiment, const Question& question, const Settings& settings)
    : m_given(given)
    , m_settings(settings)
{
    for (const auto& [name, value] : settings.options)
        optionSpec(name).parse(options, value);
    m_seconds = options.timeLimit;
    options.start = question.start;
    if (!question.likelihoods.empty() || !experiment.weights.empty()) {
        addLikelihoods(question.likelihoods, m_weighted.emplace(given));
        applyWeights(weightsOf(experiment), *m_weighted);
    }
    takeFixings(question);
    takeTruth(experiment);
}

const Options& Task::timedOptions(double share)
{
    options.timeLimit = share * std::max(0.0, m_seconds - m_watch.seconds());
    return options;
}

Result Task::solve(double share)
{
    if (truth)
        m_completed = completeTruth(file(), *truth, timedOptions(0.5), m_settings.stop);
    Result result = tightrope::solve(file().model, timedOptions(share), this, m_settings.stop);
    options.keepsMessages = false;
    return result;
}

ExperimentAnswer Task::answer(const Question& question, Result& result)
{
    const Model& model = file().model;
    const ListRequest request = listRequestOf(question, options);
    options.needsDual = options.needsDual || request.asksAnything() || question.margins;
    result = solve();
    ExperimentAnswer answer = answerOf(result, termEnergies(model, result.labeling), compare(result));
    answer.objective = file().describeObjective(result.energy);
    if (result.status == Status::Infeasible)
        answer.conflict = conflictOf(result);

    if (request.asksAnything()) {
        const AlternativeList list = findAlternatives({model, timedOptions(), result, m_settings.stop}, request);
        const Limits limits(m_settings.stop, timedOptions().timeLimit, options.memoryLimit);
        const int listed = forEachInTime(list, result.labeling.size(), limits, [&](const Alternative& entry) {
            answer.list.push_back({withChanges(result.labeling, entry.changes), entry.energy, entry.isProved});
        });
        answer.isListComplete = list.isComplete && listed == sizeOf(list.entries);
        noteOutcome(list.status, list.warnings, answer.solution);
        if (listed < sizeOf(list.entries))
            noteOutcome(statusAt(limits.reason()), {describeCutList(listed, list)}, answer.solution);
    }
    if (question.margins) {
        const Margins margins = findMargins({model, timedOptions(), result, m_settings.stop});
        for (const Margin& margin : margins.ofVariables) {
            answer.margins.push_back(margin.lower);
            answer.areMarginsProved.push_back(margin.isProved());
            answer.runnersUp.push_back(margin.runnerUp);
        }
        noteOutcome(margins.status, margins.warnings, answer.solution);
    }
    return answer;
}

Solution Task::solutionOf(const Result& result) const
{
    Solution solution{statusName(result.status),        result.labeling, result.energy, result.lowerBound,
                      flaggedIndices(result.partition), result.warnings};
    solution.warnings.insert(solution.warnings.end(), notes.begin(), notes.end());
    solution.warnings.insert(solution.warnings.end(), file().warnings.begin() + sizeOf(m_given.warnings),
                             file().warnings.end());
    return solution;
}

ExperimentAnswer Task::answerOf(const Result& result, std::span<const TermValue> terms,
                                const std::optional<TruthComparison>& comparison) const
{
    ExperimentAnswer answer;
    answer.solution = solutionOf(result);
    answer.lpBound = result.lpBound;
    for (int variable = 0; file().model.rightPoints && variable < sizeOf(result.labeling); ++variable)
        answer.matching.push_back(file().model.rightPoints->of(variable, result.labeling[variable]));
    answer.terms = asPairs(terms);
    answer.truth = publicForm(comparison);
    return answer;
}

std::optional<TruthComparison> Task::compare(const Result& result) const
{
    return m_completed ? std::optional(compareWithTruth(file().model, *m_completed, result.labeling)) : std::nullopt;
}

std::string Task::conflictOf(const Result& result)
{
    const Conflict conflict =
        findConflict(file().model, timedOptions(), result.dualSeconds + result.exactSeconds, m_settings.stop);
    return describeConflict(file(), options.fixings, m_fixingTexts, conflict);
}

void Task::onEvent(double seconds, const Event& event)
{
    if (trace)
        trace->onEvent(seconds, event);
    if (const auto* ended = std::get_if<IterationEnded>(&event))
        m_iterations = ended->iteration;
    if (const auto* bounds = std::get_if<BoundsImproved>(&event)) {
        history.push_back({seconds, m_iterations, bounds->lower, bounds->upper});
        if (m_settings.onProgress)
            m_settings.onProgress(bounds->lower, bounds->upper);
    }
}

void Task::takeFixings(const Question& question)
{
    const Model& model = file().model;
    LoadedModel loaded;
    addFixings({.path = "the problem",
                .evidence = question.evidence,
                .fixings = question.fixings,
                .sample = question.sample,
                .complete = question.complete},
               model, loaded);
    options.fixings = std::move(loaded.fixings);
    notes = std::move(loaded.file.warnings);
    for (const auto& [variable, label] : m_settings.fixed)
        options.fixings.push_back({variable, label});
    for (const auto& [variable, labels] : question.allowed) {
        model.checkFixing({variable, 0});
        for (const Label label : labels)
            model.checkFixing({variable, label});
        for (Label label = 0; label < model.labelCount(variable); ++label)
            if ((std::ranges::count(labels, label) > 0) == (labels.size() == 1))
                options.fixings.push_back({variable, label, labels.size() != 1});
    }
    m_fixingTexts = std::move(loaded.fixingTexts);
    for (const Fixing& fixing : std::span(options.fixings).subspan(m_fixingTexts.size())) {
        model.checkFixing(fixing);
        m_fixingTexts.push_back(model.fixingText(fixing));
    }
}

void Task::takeTruth(const Experiment& experiment)
{
    if (!experiment.truth.empty() && !experiment.truthFile.empty())
        throw InputError("the truth is given twice, as labels and as a file");
    if (!experiment.truth.empty())
        truth = truthFrom(experiment.truth, file().model, experiment.truthWidth);
    else if (!experiment.truthFile.empty())
        truth = readTruth(experiment.truthFile, file().model, experiment.truthScale, notes);
}

} // namespace tightrope
