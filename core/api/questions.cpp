#include "core/api/questions.h"

#include "core/api/contents.h"
#include "core/api/public_forms.h"
#include "core/api/task.h"
#include "core/dual/storage/from_model.h"
#include "core/run/convert.h"
#include "core/run/explain.h"
#include "core/run/start.h"
#include "core/run/weight_sweep.h"
#include "core/support/input_error.h"

#include <fmt/format.h>

namespace tightrope
{
namespace
{

/// The source with all that the question adds to it, as a run file records that.
ModelSource sourceOf(ModelSource source, const Model& model, const Experiment& experiment, const Question& question)
{
    source.evidence = question.evidence;
    source.sample = question.sample;
    source.complete = question.complete;
    source.truth = experiment.truthFile;
    source.weights = weightsOf(experiment);
    for (const auto& [variable, weights] : question.likelihoods)
        source.likelihoods.push_back(fmt::format("{}={}", model.variableName(variable), fmt::join(weights, ",")));
    return source;
}

/// A run file does not hold its model, so a problem that is in no file needs one.
void saveModelBeside(const RunOutputs& outputs, const ModelFile& file, SavedRun& run)
{
    run.source.path = (outputs.run.empty() ? outputs.trace : outputs.run) + ".tight";
    convertFile(file, run.source.path, {});
    run.fingerprint = fingerprintOf(run.source.path);
}

} // namespace

RecordedAnswer askAndRecord(const Problem& problem, const Experiment& experiment, const Question& question,
                            const Settings& settings, const Recording& recording)
{
    const ModelFile& given = problem.contents().file;
    const RunOutputs& outputs = recording.outputs;
    Task task(given, experiment, question, settings);
    const Model& model = task.file().model;
    const ModelSource source = sourceOf(recording.source, model, experiment, question);
    outputs.check(source);
    for (const auto& [variable, weights] : question.likelihoods)
        if (outputs.needTrace() && model.findVariable(model.variableName(variable)) != variable)
            throw InputError(fmt::format("a run file cannot name variable {}, since that is another's name", variable));
    SavedRun run = outputs.begin(source, model, task.options);

    task.trace = outputs.needTrace() ? &run.trace : nullptr;
    task.options.needsDual = outputs.needTrace();
    task.options.keepsMessages = recording.keepsWarmStart;
    task.options.warmStart = recording.from.messages;
    task.options.mendsFirst = recording.from.messages != nullptr;
    task.options.graphs = recording.keepsWarmStart ? problem.contents().graphs : nullptr;
    if (recording.from.cycles && task.options.method == Method::Auto)
        task.options.cycles = *recording.from.cycles;
    if (!recording.startFile.empty())
        std::ranges::move(startFromFile(recording.startFile, model, task.options), std::back_inserter(task.notes));
    RecordedAnswer answer{task.answer(question, run.result),
                          std::move(task.history),
                          {run.result.messages, run.result.cycles},
                          run.result.dualSeconds + run.result.exactSeconds};

    if (outputs.needTrace() && source.path.empty())
        saveModelBeside(outputs, given, run);
    if (std::string note = outputs.save(model, run); !note.empty())
        answer.solution.warnings.push_back(std::move(note));
    return answer;
}

PointDiagnosis explainWithPoint(const Problem& problem, const Experiment& experiment, const Question& question,
                                const Settings& settings)
{
    Task task(problem.contents().file, experiment, question, settings);
    const Result result = task.solve(0.5);
    const Explanation explanation = explain(task.file().model, task.timedOptions(), result, settings.stop);
    const bool hasPoint = explanation.lpPoint && !(explanation.lpPointCost > result.energy);
    PointDiagnosis diagnosis{publicForm(explanation, task.file().model, result),
                             hasPoint ? *explanation.lpPoint : LpPoint{result.labeling}};
    diagnosis.solution = task.solutionOf(result);
    diagnosis.truth = publicForm(task.compare(result));
    noteOutcome(result.status, explanation.warnings, diagnosis.solution);
    return diagnosis;
}

std::vector<SweepAnswer> sweepAndCount(const Problem& problem,
                                       const std::vector<std::pair<std::string, std::vector<double>>>& weights,
                                       const Experiment& experiment, const Question& question, const Settings& settings,
                                       const std::function<void(int, int)>& onPoint)
{
    std::vector<WeightList> lists;
    lists.reserve(weights.size());
    for (const auto& [term, values] : weights)
        lists.push_back({term, values});
    const std::vector<Weights> points = combineWeights(std::move(lists));
    const Task task(problem.contents().file, experiment, question, settings);
    std::vector<SweepAnswer> answers(points.size());
    int finished = 0;
    onPoint(finished, sizeOf(points));
    const auto keep = [&](int index, const SweepPoint& point) {
        answers[index] = {task.answerOf(point.result, point.terms, point.truth), asPairs(points[index]),
                          verdictName(point.tightness), point.result.dualSeconds + point.result.exactSeconds};
        onPoint(++finished, sizeOf(points));
    };
    sweepWeights({task.file(), task.options, task.truth}, points, keep, settings.stop);
    std::erase_if(answers, [](const SweepAnswer& answer) { return answer.weights.empty(); });
    return answers;
}

std::shared_ptr<const Dual> dualOf(const Problem& problem, const Experiment& experiment, const Question& question,
                                   const Settings& settings, const WarmStart& left)
{
    Task task(problem.contents().file, experiment, question, settings);
    SavedRun run;
    run.variables = problem.variableCount();
    run.options = applyWithout(task.options);
    run.reparametrization = left.messages;
    if (!left.messages) {
        run.result = task.solve();
        run.includeProof();
    }
    run.restoreDual(task.file().model, Limits());
    if (!run.result.dual)
        throw InputError("the run has ended before it had any messages");
    return run.result.dual;
}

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
    return askAndRecord(*this, experiment, question, settings, {});
}

Diagnosis Problem::explain(const Question& question, const Settings& settings) const
{
    return explainWith({}, question, settings);
}

ExperimentDiagnosis Problem::explainWith(const Experiment& experiment, const Question& question,
                                         const Settings& settings) const
{
    return explainWithPoint(*this, experiment, question, settings);
}

std::vector<SweepAnswer> Problem::sweep(const std::vector<std::pair<std::string, std::vector<double>>>& weights,
                                        const Experiment& experiment, const Question& question,
                                        const Settings& settings) const
{
    return sweepAndCount(*this, weights, experiment, question, settings, [](int /*finished*/, int /*all*/) {});
}

} // namespace tightrope
