#pragma once

#include "core/analysis/frustration.h"
#include "core/analysis/overuse.h"
#include "core/analysis/regions.h"
#include "core/run/options.h"
#include "core/run/result.h"

#include <stop_token>

namespace tightrope
{

struct Agreement;

/// About the paper's LP, the local polytope. Tight and loose are said only with a proof.
enum class Verdict { Undecided, Tight, Loose };

std::string verdictName(Verdict verdict);

/// A step of the ladder from the paper's LP up to the optimum.
struct Rung {
    /// lp, constraints, cycles, semidefinite or search.
    std::string relaxation;
    /// The best of this rung and those below it.
    double bound;
    /// Of this rung alone.
    double seconds;
};

struct Explanation {
    Verdict verdict = Verdict::Undecided;
    /// The proof, or what is missing for one, in a sentence.
    std::string reason;
    double dualBound = -forbidden;
    /// The LP's exact value, where that was found; else minus infinity.
    double lpValue = -forbidden;
    /// The cheapest point of the LP that was found, which is an optimum if there is an exact value. Else the optimum
    /// lies between the dual bound and its cost. May be null.
    std::shared_ptr<const LpPoint> lpPoint;
    double lpPointCost = forbidden;
    /// Whether another optimum has other weights on some node, or splits the cost otherwise. Nothing if not known.
    std::optional<bool> hasOtherOptima;
    /// These two are of that point.
    std::vector<TermGap> terms;
    std::vector<Overuse> overuses;
    /// The rungs that apply, as far as the diagnosis has come.
    std::vector<Rung> ladder;
    Attribution attribution;
    /// The connected groups of nodes that the LP leaves in doubt.
    std::vector<Region> regions;
    /// Unless the LP is tight, and the ascended dual on which it was found.
    Frustration frustration;
    std::shared_ptr<const Dual> cycleDual;
    /// The solution of the semidefinite rung. Null without that.
    std::shared_ptr<const Agreement> agreement;
    /// Whether the bound, the attribution and the regions are those of an optimal dual.
    bool hasOptimalDual = false;
    bool wasCutShort = false;
    std::vector<std::string> warnings;

    /// The LP's optimum is no larger, since a labeling is a point too.
    double lpUpperBound(const Result& solved) const { return std::min(lpPointCost, solved.energy); }
};

/// Says that no few cycles are to blame, with the figures, if the ladder shows that. Else it is empty.
std::string describeDenseGap(const Explanation& explanation, const Result& solved);

/// explain() with budgets of a few seconds. It counts work and not time, so what it finds does not depend on the
/// machine. `onRegions` gets all that is known before the ladder is climbed.
Explanation diagnoseRun(const Model& model, const Options& options, const Result& result, const std::stop_token& stop,
                        const std::function<void(Explanation)>& onRegions = {});

struct LpVerdict {
    Verdict verdict = Verdict::Undecided;
    /// The LP's optimum, or as close below it as was reached, and its dual. That may be null.
    double bound = -forbidden;
    std::shared_ptr<const Dual> dual;
};

/// Only the verdict and the LP's bound, at little more than the price of the run. `similar` may be null, or the dual
/// of such a call on a similar model.
LpVerdict judgeRun(const Model& model, const Options& options, const Result& result, const Dual* similar,
                   const std::stop_token& stop);

/// The full diagnosis: solves the paper's LP, exactly if it can, and climbs the ladder.
/// `solved` is a run on the same model and fixings, ideally an optimal one.
Explanation explain(const Model& model, const Options& options, const Result& solved, const std::stop_token& stop = {});

} // namespace tightrope
