// Solving, explaining and sweeping. The questions come as the objects of _asking.py.
#include "app/python/binding/answers.h"
#include "app/python/binding/module.h"

#include <mutex>

namespace tightrope::python
{
namespace
{

/// Lets one Python thread watch and stop a run in another. The solver's own threads never touch Python.
struct Control {
    void note(double first, double second)
    {
        const std::lock_guard lock(mutex);
        news = {first, second};
    }

    std::stop_source stop;
    std::mutex mutex;
    /// The lower bound and the energy; or of a sweep, its finished points and all of them.
    std::optional<std::pair<double, double>> news;
};

struct Asked {
    Asked(const Object& assumptions, const Object& watcher)
        : control(BoundClass<Control>::of(watcher))
    {
        const auto field = [&assumptions](const char* name, auto& value) { take(assumptions.attribute(name), value); };
        field("allowed", question.allowed);
        field("fixings", question.fixings);
        field("evidence", question.evidence);
        field("sample", question.sample);
        field("likelihoods", question.likelihoods);
        field("complete", question.complete);
        field("weights", experiment.weights);
        field("options", settings.options);
        settings.onProgress = [this](double lower, double upper) { control.note(lower, upper); };
        settings.stop = control.stop.get_token();
    }

    void takeTruth(const Object& truth)
    {
        take(truth.attribute("labels"), experiment.truth);
        take(truth.attribute("file"), experiment.truthFile);
        take(truth.attribute("scale"), experiment.truthScale);
        take(truth.attribute("width"), experiment.truthWidth);
    }

    Recording takeWishes(const Object& wishes)
    {
        Recording recording;
        const auto field = [&wishes](const char* name, auto& value) { take(wishes.attribute(name), value); };
        field("start", question.start);
        field("best", question.best);
        field("within", question.within);
        field("distance", question.distance);
        field("margins", question.margins);
        field("start_file", recording.startFile);
        field("keep_messages", recording.keepsWarmStart);
        recording.from = BoundClass<WarmStart>::of(wishes.attribute("messages"));
        const auto outputs = as<std::vector<std::filesystem::path>>(wishes.attribute("outputs"));
        recording.outputs = {outputs.at(0), outputs.at(1), outputs.at(2)};
        field("source", recording.source.path);
        for (const auto& [name, value] : as<decltype(Settings::options)>(wishes.attribute("reading")))
            recording.source.set(name, value);
        return recording;
    }

    Control& control;
    Experiment experiment;
    Question question;
    Settings settings;
};

Object askProblem(const Problem& problem, Asked& asked, const Recording& recording)
{
    const RecordedAnswer answer =
        withoutGil([&] { return askAndRecord(problem, asked.experiment, asked.question, asked.settings, recording); });
    std::vector<double> history;
    for (const BoundSample& own : answer.history)
        history.insert(history.end(), {own.seconds, 1.0 * own.iteration, own.lower, own.upper});
    std::vector<Field> fields = fieldsOf(answer);
    fields.emplace_back("seconds", answer.seconds);
    fields.emplace_back("history", history);
    fields.emplace_back("messages", BoundClass<WarmStart>::wrap(std::make_unique<WarmStart>(answer.warmStart)));
    return dictionaryOf(fields);
}

} // namespace

void defineSolving(const Object& module)
{
    BoundClass<Control>::define("stop", [](Control& control) { control.stop.request_stop(); });
    BoundClass<Control>::define("take_news", [](Control& control) {
        std::unique_lock lock(control.mutex);
        const auto news = std::exchange(control.news, std::nullopt);
        lock.unlock();
        return news ? tupleOf(news->first, news->second) : none();
    });
    BoundClass<Control>::addTo(module, "tightrope._core.Control");

    BoundProblem::define("ask",
                         [](Problem& problem, const Object& assumptions, const Object& truth, const Object& wishes,
                            const Object& control) {
                             Asked asked(assumptions, control);
                             asked.takeTruth(truth);
                             return askProblem(problem, asked, asked.takeWishes(wishes));
                         });
    BoundProblem::define("explain",
                         [](Problem& problem, const Object& assumptions, const Object& truth, const Object& control) {
                             Asked asked(assumptions, control);
                             asked.takeTruth(truth);
                             return describe(withoutGil([&] {
                                 return explainWithPoint(problem, asked.experiment, asked.question, asked.settings);
                             }));
                         });
    BoundProblem::define("sweep",
                         [](Problem& problem, const std::vector<std::pair<std::string, std::vector<double>>>& weights,
                            const Object& assumptions, const Object& truth, const Object& control) {
                             Asked asked(assumptions, control);
                             asked.takeTruth(truth);
                             const auto points = withoutGil([&] {
                                 return sweepAndCount(
                                     problem, weights, asked.experiment, asked.question, asked.settings,
                                     [&](int finished, int all) { asked.control.note(finished, all); });
                             });
                             return listOf(points, [](const SweepAnswer& point) { return describe(point); });
                         });
    BoundProblem::define(
        "dual", [](Problem& problem, const Object& assumptions, const Object& messages, const Object& control) {
            const Asked asked(assumptions, control);
            const WarmStart left = BoundClass<WarmStart>::of(messages);
            using Shared = std::shared_ptr<const Dual>;
            return BoundClass<Shared>::wrap(std::make_unique<Shared>(
                withoutGil([&] { return dualOf(problem, asked.experiment, asked.question, asked.settings, left); })));
        });
}

} // namespace tightrope::python
