#pragma once

#include "core/analysis/frustration.h"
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
    /// The connected groups of nodes that the LP leaves in doubt.
    std::vector<Region> regions;
    /// Unless the LP is tight, and the ascended dual on which it was found. That is the one that the regions come from,
    /// if it leaves a gap, and else the paper's.
    Frustration frustration;
    std::shared_ptr<const Dual> cycleDual;
    /// Whether the bound, the attribution and the regions are those of the tighter relaxation of `auto`. The verdict
    /// never is.
    bool isOfTightenedLp = false;
    bool wasCutShort = false;
    std::vector<std::string> warnings;
};

/// The gap and the regions of a finished run's own reparametrization, with no causes yet.
Explanation surveyRun(const Result& result, const Limits& limits);

/// The quick diagnosis, from a survey: lets an ascent settle that the run left early, and finds the regions' causes and
/// the verdict as far as little work can. Calls `onUpdate` when the regions are known. It counts work and not
/// time, so what it finds does not depend on the machine. Throws Stopped when asked to stop.
void diagnoseRun(
    Explanation& explanation, const Model& model, const Options& options, const Result& result,
    const std::stop_token& stop, const std::function<void()>& onUpdate = [] {});

/// The full diagnosis: ascends the plain LP to convergence, and solves it exactly if it is small enough.
/// `solved` is a run on the same model and fixings, ideally an optimal one.
Explanation explain(const Model& model, const Options& options, const Result& solved, const std::stop_token& stop = {});

} // namespace tightrope
