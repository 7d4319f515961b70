#pragma once

#include "core/api/tightrope/tightrope.h"
#include "core/run/truth_comparison.h"
#include "core/run/truth_completion.h"
#include "core/trace/trace.h"

namespace tightrope
{

/// One question's model and options, and the time that is left for it. All that it is given must outlive it.
class Task : private Observer
{
public:
    Task(const ModelFile& given, const Experiment& experiment, const Question& question, const Settings& settings);

    /// With the likelihoods and the weights.
    const ModelFile& file() const { return m_weighted ? *m_weighted : m_given; }
    /// With this share of the time that is left.
    const Options& timedOptions(double share = 1);

    Result solve(double share = 1);
    /// Solves into `result`, and then works out all else that the question asks.
    ExperimentAnswer answer(const Question& question, Result& result);

    Solution solutionOf(const Result& result) const;
    /// Without what takes further runs.
    ExperimentAnswer answerOf(const Result& result, std::span<const TermValue> terms,
                              const std::optional<TruthComparison>& comparison) const;
    std::optional<TruthComparison> compare(const Result& result) const;

    Options options;
    std::optional<Truth> truth;
    /// What the user should know about the question.
    std::vector<std::string> notes;
    std::vector<BoundSample> history;
    /// If not null, it observes the run.
    Trace* trace = nullptr;

private:
    void onEvent(double seconds, const Event& event) override;
    bool wantsPictures() const override { return trace != nullptr; }
    void takeFixings(const Question& question);
    void takeTruth(const Experiment& experiment);
    std::string conflictOf(const Result& result);

    const ModelFile& m_given;
    const Settings& m_settings;
    std::optional<ModelFile> m_weighted;
    std::optional<CompletedTruth> m_completed;
    std::vector<std::string> m_fixingTexts;
    Stopwatch m_watch;
    double m_seconds = forbidden;
    int m_iterations = 0;
};

std::vector<TermValue> weightsOf(const Experiment& experiment);
/// Adds how work beyond the run has ended.
void noteOutcome(Status status, const std::vector<std::string>& warnings, Solution& solution);

} // namespace tightrope
