#pragma once

#include "core/api/tightrope/tightrope.h"
#include "core/model/lp_point.h"
#include "core/run/run_outputs.h"

// Solving, explaining and sweeping, with more than the installed header promises. The Python package needs that.
namespace tightrope
{

/// What a run leaves for another to start from, beside its labeling. Either may be null.
struct WarmStart {
    std::shared_ptr<const Reparametrization> messages;
    std::shared_ptr<const std::vector<Cycle>> cycles;
};

/// What a run takes from earlier ones, and what it keeps.
struct Recording {
    WarmStart from;
    /// As --start-from takes it.
    std::filesystem::path startFile;
    bool keepsWarmStart = false;
    RunOutputs outputs;
    /// The file that holds the problem, and how it is read. Without one, a snapshot is written beside a saved run.
    ModelSource source;
};

struct RecordedAnswer : ExperimentAnswer {
    std::vector<BoundSample> history;
    WarmStart warmStart;
    double seconds = 0;
};

RecordedAnswer askAndRecord(const Problem& problem, const Experiment& experiment, const Question& question,
                            const Settings& settings, const Recording& recording);

struct PointDiagnosis : ExperimentDiagnosis {
    /// The point whose cost is the LP's upper bound. It has no labels if none is known.
    LpPoint point;
};

PointDiagnosis explainWithPoint(const Problem& problem, const Experiment& experiment, const Question& question,
                                const Settings& settings);

/// Calls onPoint(finished, all) from one thread at a time.
std::vector<SweepAnswer> sweepAndCount(const Problem& problem,
                                       const std::vector<std::pair<std::string, std::vector<double>>>& weights,
                                       const Experiment& experiment, const Question& question, const Settings& settings,
                                       const std::function<void(int, int)>& onPoint);

/// The dual of a run on the same question, from its messages. Without any, the problem is solved again.
std::shared_ptr<const Dual> dualOf(const Problem& problem, const Experiment& experiment, const Question& question,
                                   const Settings& settings, const WarmStart& left);

} // namespace tightrope
