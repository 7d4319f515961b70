#include "core/run/solve.h"

#include "core/analysis/model_summary.h"
#include "core/confine/first_labeling.h"
#include "core/confine/methods.h"
#include "core/dual/ascent/rough_ascent.h"
#include "core/dual/flow/model_cut.h"
#include "core/dual/labelings/rounding.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/reparametrization.h"
#include "core/exact/exact_solver.h"
#include "core/model/matching.h"
#include "core/run/backends.h"
#include "core/run/stages.h"
#include "core/support/parallel.h"

#include <algorithm>

namespace tightrope
{
namespace
{

Strategy strategyFor(const Options& options)
{
    Strategy strategy{options.shortcuts, options.lpIterations, options.lambda,
                      options.threads > 0 ? options.threads : availableThreads()};
    if (options.method != Method::Auto) {
        strategy.shortcuts = options.shortcuts.forThePapersMethods();
        strategy.shortcuts.addCliques = options.addsCliques && options.shortcuts.addCliques;
        strategy.shortcuts.pushBoundary = options.method == Method::Dclp && options.boundary == Boundary::Push;
        strategy.stallShare = options.method == Method::Lp ? 0 : 0.003;
    }
    strategy.endsWhenProved =
        options.method == Method::Clp || options.method == Method::ClpOrig || options.method == Method::Popt;
    strategy.wantsLpBound = options.wantsLpBound;
    strategy.expectedIterations = options.expectedIterations;
    strategy.needsDual = options.needsDual;
    strategy.mendsFirst = options.mendsFirst;
    strategy.search = options.search;

    strategy.usesSemidefinite = options.method == Method::Auto && options.tighten != Tighten::Off;
    if (strategy.usesSemidefinite)
        strategy.tightening = options.tightensFirst ? TighteningTime::BeforeSearch : TighteningTime::InTurns;
    else if (options.tighten == Tighten::On)
        strategy.tightening = TighteningTime::BeforeSearch;
    return strategy;
}

/// So that even a run that is stopped at once has something to show. The last labels are a matching's "unmatched".
void offerPlainLabelings(const Model& model, const Options& options, Progress& progress)
{
    if (!options.start.empty())
        progress.offer(options.start);
    if (progress.energy() < forbidden)
        return;
    for (const bool last : {false, true}) {
        Labeling labeling(model.variableCount());
        for (int variable = 0; last && variable < model.variableCount(); ++variable)
            labeling[variable] = model.labelCount(variable) - 1;
        for (const Fixing& fixing : options.fixings)
            if (!fixing.excludes)
                labeling[fixing.variable] = fixing.label;
        progress.offer(labeling);
        if (progress.energy() < forbidden)
            return;
    }
    if (!model.rightPoints)
        return;
    if (const auto matching = anyMatching(model, options.fixings))
        progress.offer(*matching);
    else
        progress.closeGap();
}

/// Returns whether that has ended the run.
bool solveByOneCut(const Options& options, Progress& progress, Reporter& reporter, const Limits& limits)
{
    if (options.needsDual || !strategyFor(options).shortcuts.flow)
        return false;
    const std::optional<ModelCut> cut = cutModel(progress.model(), options.fixings, limits);
    if (!cut)
        return false;
    reporter.startPhase(Phase::Dual);
    // The best labeling is at least as good as the cut's.
    progress.offer(cut->labeling);
    if (progress.energy() < forbidden)
        progress.raiseFirmBound(progress.energy() - cut->gap);
    reporter.endIterations(1);
    return progress.ledger().isProved();
}

/// What lasts through all the stages of a run.
struct WholeRun {
    Progress& progress;
    Reporter& reporter;
    const Limits& limits;
    RoundRecord record = {};
};

void runMethod(const StandIn& standIn, const Options& options, WholeRun& whole, std::shared_ptr<Dual>& dual)
{
    Progress& progress = whole.progress;
    const Model& model = standIn.modelOr(progress.model());
    const Strategy strategy = strategyFor(options);
    const Kernels& kernels = options.kernels == KernelChoice::Scalar ? scalarKernels() : vectorKernels();
    const bool startsWarm = options.warmStart && !standIn.isReparametrized;
    if (strategy.shortcuts.flow && !startsWarm && needsExpansionFirst(model)) {
        whole.reporter.startPhase(Phase::Dual);
        expandEverywhere(model, progress, whole.reporter, whole.limits);
    }
    Dual fresh = makeDual(
        model, options.fixings,
        {&kernels, strategy.threads, strategy.shortcuts.addCliques, !startsWarm, options.graphs.get()}, whole.limits);
    if (const double unit = standIn.frame.unit; startsWarm && unit == 1)
        startFrom(*options.warmStart, fresh, whole.limits, largestForeignMessage);
    else if (startsWarm)
        startFrom(scaled(*options.warmStart, 1 / unit), fresh, whole.limits, largestForeignMessage);
    dual = std::make_shared<Dual>(std::move(fresh));
    if (progress.isInfeasible())
        return;
    dual->witness = options.knownOptimum;
    const auto solver =
        makeSolver(options, strategy.threads, [&whole](const std::string& text) { whole.reporter.warn(text); });
    RunState run{model, *dual, progress, whole.reporter, whole.limits, whole.record, *solver, strategy};
    switch (options.method) {
    case Method::Auto:
        return solveAutomatically(run, options.cycles);
    case Method::Dclp:
        return solveByDenseCombiLp(run);
    case Method::Clp:
        return solveByCombiLp(run);
    case Method::ClpOrig:
        return solveByOriginalCombiLp(run);
    case Method::Popt:
        return solveByPartialOptimality(run);
    case Method::Primal:
        return solveFromPrimalLp(run);
    case Method::Direct:
        return solveDirectly(run);
    case Method::Lp:
        return solveRelaxation(run, options.cycles);
    }
}

/// The dual of a stage, which may be that of a stand-in for the model.
struct StageDual {
    std::shared_ptr<Dual> dual;
    bool isTheModels = true;
    double unit = 1;
};

/// Whoever explains, saves or shows a result takes its dual for the model's, so a stand-in's messages move over.
std::shared_ptr<const Dual> modelsOwnDual(StageDual stage, const Model& model, const Options& options,
                                          const Limits& run)
{
    if (!stage.dual || stage.isTheModels || !options.needsDual)
        return stage.dual;
    const Limits limits = run.withGrace();
    try {
        const Reparametrization saved = scaled(reparametrizationOf(*std::exchange(stage.dual, nullptr)), stage.unit);
        return std::make_shared<Dual>(
            makeDual(model, options.fixings, {.tighten = strategyFor(options).shortcuts.addCliques}, saved, limits));
    } catch (const std::bad_alloc&) {
        return nullptr;
    } catch (const Stopped&) {
        return nullptr;
    }
}

std::shared_ptr<const Reparametrization> messagesOf(const StageDual& stage, const Limits& limits)
{
    // A stop may leave a picture's messages void, and copying so many would delay it.
    if (!stage.dual || limits.reason() == StopReason::Memory
        || (limits.reason() != StopReason::None && RoughAscent::suits(stage.dual->graph())))
        return nullptr;
    try {
        Reparametrization messages = reparametrizationOf(*stage.dual);
        return std::make_shared<Reparametrization>(stage.unit == 1 ? std::move(messages)
                                                                   : scaled(std::move(messages), stage.unit));
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

void settleTies(Labeling preferred, const Dual& dual, Progress& progress)
{
    fuseLabelings(dual, progress.labeling(), preferred);
    progress.offer(preferred, true);
}

Status statusOf(const Progress& progress, StopReason reason)
{
    if (progress.ledger().isProved())
        return progress.energy() < forbidden ? Status::Optimal : Status::Infeasible;
    if (progress.isGapReached())
        return Status::GapReached;
    return reason == StopReason::None ? Status::LpOnly : statusAt(reason);
}

/// For a model so large that the limit came before its costs had been read once.
Result stoppedAtOnce(const Model& model, const Limits& limits)
{
    Result result;
    result.status = statusAt(limits.reason());
    result.dualSeconds = limits.seconds();
    result.partition = result.doubts = Flags(model.variableCount());
    return result;
}

} // namespace

Result solve(const Model& model, const Options& asked, Observer* observer, std::stop_token stop)
{
    const Options options = applyWithout(asked);
    for (const Fixing& fixing : options.fixings)
        model.checkFixing(fixing);
    for (const Labeling* labeling : {&options.knownOptimum, &options.preferredLabeling, &options.start})
        if (!labeling->empty())
            model.checkLabeling(*labeling);
    Limits limits(std::move(stop), options.timeLimit, options.memoryLimit);
    std::optional<Precision> precision;
    try {
        precision.emplace(model, limits);
    } catch (const Stopped&) {
        return stoppedAtOnce(model, limits);
    }
    Reporter reporter(model.variableCount(), observer, limits);
    Progress progress(model, *precision, options.fixings, {options.gap, options.relativeGap, options.finestGap},
                      reporter);
    WholeRun whole{progress, reporter, limits};
    if (observer)
        limits.setHeartbeat([&reporter] { reporter.showWork(); });
    StageDual last;
    try {
        offerPlainLabelings(model, options, progress);
        const auto solveStage = [&](const StandIn& standIn) {
            // Messages on reparametrized costs mean nothing for the model, so the stage before keeps its place.
            StageDual unkept;
            StageDual& stage = standIn.isReparametrized ? unkept : last;
            stage = {nullptr, !standIn.changed, standIn.frame.unit};
            whole.record.forgetCycles();
            runMethod(standIn, options, whole, stage.dual);
        };
        if (!solveByOneCut(options, progress, reporter, limits))
            solveInStages(options, progress, reporter, limits, solveStage);
    } catch (const Stopped&) {
        // The limits know why, and the progress holds all that was found.
    } catch (const std::bad_alloc&) {
        limits.reportOutOfMemory();
    }

    Result result;
    if (options.keepsMessages) {
        result.messages = messagesOf(last, limits);
        result.cycles = std::make_shared<std::vector<Cycle>>(std::move(whole.record.cycles));
    }
    result.dual = modelsOwnDual(std::move(last), model, options, limits);
    if (result.dual && progress.energy() < forbidden && !options.preferredLabeling.empty())
        settleTies(options.preferredLabeling, *result.dual, progress);
    progress.finish();
    const Reporter::Record record = reporter.record();
    result.status = statusOf(progress, limits.reason());
    result.labeling = progress.labeling();
    result.energy = progress.ledger().energy().value();
    result.lowerBound = progress.ledger().bound().value();
    result.lpBound = options.method == Method::Direct ? -forbidden : progress.lpBound();
    result.hardNodes = sizeOf(flaggedIndices(record.hard));
    result.hardLabelShare = hardLabelShare(model, record.hard);
    if (const double choices = labelChoices(model); options.method == Method::Popt && choices > 0)
        result.hardLabelShare = 1 - static_cast<double>(record.removedLabels) / choices;
    result.iterations = record.iterations;
    result.cyclesUsed = whole.record.cycleCount;
    result.isSemidefinite = whole.record.isSemidefinite;
    // Multipliers are saved beside the model's own costs only.
    result.tightening = progress.ledger().frame().isTheModels() ? whole.record.proof : nullptr;
    result.rounds = whole.record.rounds;
    result.exactSeconds = record.searchSeconds;
    result.dualSeconds = limits.seconds() - result.exactSeconds;
    result.partition = record.hard;
    result.doubts = record.doubts;
    result.warnings = record.warnings;
    return result;
}

} // namespace tightrope
