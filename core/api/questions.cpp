// Solving a problem, and explaining it.
#include "core/alternatives/alternatives.h"
#include "core/api/contents.h"
#include "core/api/public_forms.h"
#include "core/run/conflict.h"
#include "core/run/explain.h"
#include "core/run/likelihoods.h"
#include "core/run/model_source.h"
#include "core/run/solve.h"
#include "core/run/weight_sweep.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"

#include <algorithm>

namespace tightrope
{

namespace
{

Weights weightsOf(const Experiment& experiment)
{
    Weights weights;
    for (const auto& [term, weight] : experiment.weights)
        weights.push_back({term, weight});
    return weights;
}

/// One question's model and options, and the time that is left for it.
class Task : private Observer
{
public:
    Task(const ModelFile& given, const Experiment& experiment, const Question& question, const Settings& settings)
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

    const ModelFile& file() const { return m_weighted ? *m_weighted : m_given; }

    /// With this share of the time that is left.
    const Options& timedOptions(double share = 1)
    {
        options.timeLimit = share * std::max(0.0, m_seconds - m_watch.seconds());
        return options;
    }

    Result solve(double share = 1)
    {
        if (truth)
            m_completed = completeTruth(file(), *truth, timedOptions(0.5), m_settings.stop);
        return tightrope::solve(file().model, timedOptions(share), this, m_settings.stop);
    }

    Solution solutionOf(const Result& result) const
    {
        Solution solution{statusName(result.status),        result.labeling, result.energy, result.lowerBound,
                          flaggedIndices(result.partition), result.warnings};
        solution.warnings.insert(solution.warnings.end(), m_notes.begin(), m_notes.end());
        solution.warnings.insert(solution.warnings.end(), file().warnings.begin() + sizeOf(m_given.warnings),
                                 file().warnings.end());
        return solution;
    }

    /// Without what takes further runs.
    ExperimentAnswer answerOf(const Result& result, std::span<const TermValue> terms,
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

    std::optional<TruthComparison> compare(const Result& result) const
    {
        return m_completed ? std::optional(compareWithTruth(file().model, *m_completed, result.labeling))
                           : std::nullopt;
    }

    std::string conflictOf(const Result& result)
    {
        const Conflict conflict =
            findConflict(file().model, timedOptions(), result.dualSeconds + result.exactSeconds, m_settings.stop);
        return describeConflict(file(), options.fixings, m_fixingTexts, conflict);
    }

    Options options;
    std::optional<Truth> truth;

private:
    void onEvent(double /*seconds*/, const Event& event) override
    {
        if (const auto* bounds = std::get_if<BoundsImproved>(&event); bounds && m_settings.onProgress)
            m_settings.onProgress(bounds->lower, bounds->upper);
    }

    void takeFixings(const Question& question)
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
        m_notes = std::move(loaded.file.warnings);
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

    void takeTruth(const Experiment& experiment)
    {
        if (!experiment.truth.empty() && !experiment.truthFile.empty())
            throw InputError("the truth is given twice, as labels and as a file");
        if (!experiment.truth.empty())
            truth = truthFrom(experiment.truth, file().model, experiment.truthWidth);
        else if (!experiment.truthFile.empty())
            truth = readTruth(experiment.truthFile, file().model, experiment.truthScale, m_notes);
    }

    const ModelFile& m_given;
    const Settings& m_settings;
    std::optional<ModelFile> m_weighted;
    std::optional<CompletedTruth> m_completed;
    std::vector<std::string> m_fixingTexts;
    std::vector<std::string> m_notes;
    Stopwatch m_watch;
    double m_seconds = forbidden;
};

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

void noteOutcome(Status status, const std::vector<std::string>& warnings, Solution& solution)
{
    if (wasCutShort(status))
        solution.status = statusName(status);
    solution.warnings.insert(solution.warnings.end(), warnings.begin(), warnings.end());
}

} // namespace

Solution Problem::solve(const Settings& settings) const
{
    Task task(m_contents->file, {}, {}, settings);
    task.options.needsDual = false;
    return task.solutionOf(task.solve());
}

Answer Problem::ask(const Question& question, const Settings& settings) const
{
    return askWith({}, question, settings);
}

ExperimentAnswer Problem::askWith(const Experiment& experiment, const Question& question,
                                  const Settings& settings) const
{
    Task task(m_contents->file, experiment, question, settings);
    const Model& model = task.file().model;
    const ListRequest request = listRequestOf(question, task.options);
    task.options.needsDual = request.asksAnything() || question.margins;
    const Result result = task.solve();
    ExperimentAnswer answer = task.answerOf(result, termEnergies(model, result.labeling), task.compare(result));
    answer.objective = task.file().describeObjective(result.energy);
    if (result.status == Status::Infeasible)
        answer.conflict = task.conflictOf(result);

    if (request.asksAnything()) {
        const AlternativeList list = findAlternatives({model, task.timedOptions(), result, settings.stop}, request);
        const Limits limits(settings.stop, task.timedOptions().timeLimit, task.options.memoryLimit);
        const int listed = forEachInTime(list, result.labeling.size(), limits, [&](const Alternative& entry) {
            answer.list.push_back({withChanges(result.labeling, entry.changes), entry.energy, entry.isProved});
        });
        answer.isListComplete = list.isComplete && listed == sizeOf(list.entries);
        noteOutcome(list.status, list.warnings, answer.solution);
        if (listed < sizeOf(list.entries))
            noteOutcome(statusAt(limits.reason()), {describeCutList(listed, list)}, answer.solution);
    }
    if (question.margins) {
        const Margins margins = findMargins({model, task.timedOptions(), result, settings.stop});
        for (const Margin& margin : margins.ofVariables) {
            answer.margins.push_back(margin.lower);
            answer.areMarginsProved.push_back(margin.isProved());
            answer.runnersUp.push_back(margin.runnerUp);
        }
        noteOutcome(margins.status, margins.warnings, answer.solution);
    }
    return answer;
}

Diagnosis Problem::explain(const Question& question, const Settings& settings) const
{
    return explainWith({}, question, settings);
}

ExperimentDiagnosis Problem::explainWith(const Experiment& experiment, const Question& question,
                                         const Settings& settings) const
{
    Task task(m_contents->file, experiment, question, settings);
    const Result result = task.solve(0.5);
    const Explanation explanation = tightrope::explain(task.file().model, task.timedOptions(), result, settings.stop);
    ExperimentDiagnosis diagnosis = publicForm(explanation, task.file().model, result);
    diagnosis.solution = task.solutionOf(result);
    diagnosis.truth = publicForm(task.compare(result));
    noteOutcome(result.status, explanation.warnings, diagnosis.solution);
    return diagnosis;
}

std::vector<SweepAnswer> Problem::sweep(const std::vector<std::pair<std::string, std::vector<double>>>& weights,
                                        const Experiment& experiment, const Question& question,
                                        const Settings& settings) const
{
    std::vector<WeightList> lists;
    lists.reserve(weights.size());
    for (const auto& [term, values] : weights)
        lists.push_back({term, values});
    const std::vector<Weights> points = combineWeights(std::move(lists));
    const Task task(m_contents->file, experiment, question, settings);
    std::vector<SweepAnswer> answers(points.size());
    const auto keep = [&](int index, const SweepPoint& point) {
        answers[index] = {task.answerOf(point.result, point.terms, point.truth), asPairs(points[index]),
                          verdictName(point.tightness), point.result.dualSeconds + point.result.exactSeconds};
    };
    sweepWeights({task.file(), task.options, task.truth}, points, keep, settings.stop);
    std::erase_if(answers, [](const SweepAnswer& answer) { return answer.weights.empty(); });
    return answers;
}

} // namespace tightrope
