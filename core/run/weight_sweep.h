#pragma once

#include "core/run/explain.h"
#include "core/run/truth_comparison.h"
#include "core/run/weights.h"

// Solving one model under many weights.
namespace tightrope
{

struct SweepPoint {
    /// Without a dual. Its LP bound is that of the paper's LP.
    Result result;
    Verdict tightness = Verdict::Undecided;
    std::vector<TermValue> terms = {};
    std::optional<TruthComparison> truth = {};
};

struct SweptModel {
    const ModelFile& file;
    /// The limits are for each point.
    const Options& options;
    const std::optional<Truth>& truth;
};

/// Solves at each point, starting from the messages and the labeling of its neighbour. Several threads walk from
/// several places. `onSolved` gets each point's position, one call at a time, and none after a request to stop. Throws
/// InputError for weights that do not suit the model.
void sweepWeights(const SweptModel& model, std::span<const Weights> points,
                  const std::function<void(int, SweepPoint)>& onSolved, const std::stop_token& stop);

} // namespace tightrope
