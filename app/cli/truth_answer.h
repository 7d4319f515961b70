#pragma once

#include "app/cli/answer.h"
#include "core/run/truth_comparison.h"

// The energy by term, and the comparison with --truth, for people and as JSON.
namespace tightrope
{

/// Nothing if the source names no truth. It comes before the run, so that a bad file is refused at once, and takes at
/// most half of the time limit, off which that time then comes.
std::optional<CompletedTruth> prepareTruth(Console& console, const ModelSource& source, LoadedModel& loaded,
                                           Options& options);

/// The rows `terms` and, with a truth, `truth`, `accuracy` and those of each term. An empty labeling is none.
Answer termsAnswer(const Model& model, const Labeling& labeling, const std::optional<CompletedTruth>& truth);

} // namespace tightrope
