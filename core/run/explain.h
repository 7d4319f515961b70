#pragma once

#include "core/analysis/regions.h"
#include "core/run/options.h"
#include "core/run/result.h"

#include <stop_token>

namespace tightrope
{

/// About the paper's LP, the local polytope. Tight and loose are said only with a proof.
enum class Verdict { Undecided, Tight, Loose };

std::string verdictName(Verdict verdict);

struct Explanation {
    Verdict verdict = Verdict::Undecided;
    /// The proof, or what is missing for one, in a sentence.
    std::string reason;
    double dualBound = -forbidden;
    /// The LP's exact value, where the model is small enough; else minus infinity.
    double lpValue = -forbidden;
    Attribution attribution;
    std::vector<Region> regions;
    bool wasCutShort = false;
};

/// The gap and the regions of a finished run's own reparametrization, with no causes yet.
Explanation surveyRun(const Result& result, const Limits& limits);

/// Finds the causes of a run's regions, the largest gaps first, and the verdict if that follows from them.
void diagnoseRun(Explanation& explanation, const Model& model, const Options& options, const Result& result,
                 const Limits& limits);

/// The full diagnosis: ascends the plain LP to convergence, and solves it exactly if it is small enough.
/// `solved` is a run on the same model and fixings, ideally an optimal one.
Explanation explain(const Model& model, const Options& options, const Result& solved, const std::stop_token& stop = {});

} // namespace tightrope
