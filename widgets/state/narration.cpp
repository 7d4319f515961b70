#include "widgets/state/narration.h"

#include "core/dual/storage/dual.h"
#include "widgets/state/lp_story.h"
#include "widgets/state/step_story.h"
#include "widgets/theme.h"

#include "widgets/state/answer_story.h"
#include <QStringList>
#include <algorithm>

namespace tightrope
{
namespace
{

using Kind = Frame::Kind;
using theme::counted;
using theme::number;

/// What is said of the LP here comes from the verdict, so that the two cannot differ.
QString whatProvedIt(const Run& run, int inB)
{
    const Result& result = *run.result;
    const Verdict verdict = run.explanation ? run.explanation->verdict : Verdict::Undecided;
    if (result.isSemidefinite)
        return inB > 0
            ? QString("A search on the semidefinite relaxation proved it, and B had %1.").arg(counted(inB, "node"))
            : "A bound alone proved it: that of the semidefinite relaxation.";
    if (run.usesCycles()) {
        const bool hasConstraints = result.tightening && result.tightening->hasMultipliers();
        const QString cycles = result.cyclesUsed > 0 ? counted(result.cyclesUsed, "cycle")
            : hasConstraints                         ? "the constraints"
                                                     : "factors that agree";
        return inB > 0 && !result.rounds.empty()
            ? QString("The LP was tightened with %1, and in the last search B had %2.")
                  .arg(cycles, counted(inB, "node"))
            : QString("A bound alone proved it: that of the LP, tightened with %1.").arg(cycles);
    }
    if (inB > 0 && !result.rounds.empty()) {
        const bool wasCheaper = verdict == Verdict::Tight && run.options.method == Method::Auto;
        return QString("In the last search B had %1.").arg(counted(inB, "node"))
            + (wasCheaper ? " The LP is tight, but searching was quicker than waiting for the ascent." : "");
    }
    if (run.options.method == Method::Popt)
        return "Partial optimality left each node one label.";
    if (result.dual && result.dual->graph().isTightened)
        return "A bound alone proved it: that of the LP with auto's cliques, which is stronger than the paper's.";
    if (verdict == Verdict::Tight)
        return "The LP bound alone proved it.";
    return result.energy == std::floor(result.energy) && result.lowerBound == result.energy
        ? "All costs are whole, so the LP bound, rounded up, proved it."
        : "It took no search in the end.";
}

QString whereTheOptimumLies(const Tally& tally)
{
    if (tally.lowerBound == -forbidden)
        return {};
    if (tally.energy == forbidden)
        return QString("No labeling is known, and none costs less than %1.").arg(number(tally.lowerBound, 8));
    return QString("The optimum lies between %1 and %2.").arg(number(tally.lowerBound, 8), number(tally.energy, 8));
}

QString ending(const ViewState& state)
{
    const Run& run = *state.run();
    if (run.mends())
        return describeTightening(state);
    if (run.result->status == Status::Infeasible)
        return "Every labeling is forbidden, and that is proved. " + conflictText(state.document(), run);
    if (run.isOptimal())
        return QString("The lower bound has met the energy %1, so the labeling is optimal. ")
                   .arg(theme::energy(state.tally().energy))
            + whatProvedIt(run, state.tally().inB());
    return "The run ended without a proof. " + whereTheOptimumLies(state.tally());
}

QString outcome(const ViewState& state, bool isReplay)
{
    const Result& result = *state.run()->answer().result;
    const QString time = number(std::max(0.001, result.dualSeconds + result.exactSeconds), 2) + " s";
    if (result.status == Status::Infeasible)
        return "No labeling is allowed, and that is proved.";
    if (result.status == Status::Optimal) {
        const std::string objective =
            state.document().file->isBayesian ? state.document().file->describeObjective(result.energy) : "";
        return "Proved optimal in " + time
            + (objective.empty() ? "." : QString::fromStdString(", with " + objective + "."));
    }
    const QString why = result.status == Status::LpOnly ? "without search" : "in " + time;
    if (result.energy == forbidden)
        return "No labeling was found " + why + ".";
    return "Not proved " + why + (isReplay ? "." : ": the gap is " + gapText(state.tally().gap) + ".");
}

/// For a step after which the run goes on.
QString whyItGoesOn(const Run& run, const Frame& frame, double gap)
{
    if (frame.upper == forbidden || gap > 0 || frame.hardNodes == 0 || run.options.method == Method::Auto
        || run.options.method == Method::Direct || run.options.method == Method::Lp)
        return {};
    return QString(" The gap is 0, so the best labeling is already optimal. But %1 does not watch the gap: it goes on "
                   "until its own check passes.")
        .arg(run.methodName());
}

QString afterTheCheck(const ViewState& state)
{
    const Frame& frame = state.frame();
    const Run& run = *state.run();
    const double gap = state.tally().gap;
    if (!frame.violations.empty()) {
        const QString failed =
            counted(sizeOf(frame.violations), run.overlaps() ? "border node" : "boundary factor") + " failed the check";
        if (gap == 0 && whyItGoesOn(run, frame, gap).isEmpty())
            return failed + ", but the gap is 0, which proves the best labeling optimal.";
        return failed + ", so B grows."
            + (gap > 0 ? QString(" The gap is %1.").arg(gapText(gap)) : whyItGoesOn(run, frame, gap));
    }
    if (frame.lower == forbidden)
        return "The search has shown that B has no allowed labeling.";
    if (gap == 0)
        return "No check has failed, and the gap is 0: the best labeling is optimal.";
    return QString("The search was broken off before it had finished with B. The gap is %1.").arg(gapText(gap));
}

} // namespace

QString frameTitle(const Frame& frame)
{
    switch (frame.kind) {
    case Kind::Start:
        return "Start";
    case Kind::Iteration:
        return QString("Iteration %1").arg(frame.iteration);
    case Kind::PostProcessing:
        return "Post-processing";
    case Kind::Search:
    case Kind::MidSearch:
        return QString("Round %1: search").arg(frame.round);
    case Kind::Check:
        return QString("Round %1: check").arg(frame.round);
    case Kind::Tightening:
        return frame.isSemidefinite ? "Semidefinite" : "Tightening";
    case Kind::End:
        break;
    }
    return "End";
}

bool isQuick(const Frame& frame)
{
    return !frame.isFine() && (frame.kind < Kind::Search || frame.kind == Kind::Tightening);
}

int replayMilliseconds(const Frame& frame)
{
    return isQuick(frame) ? 60 : frame.isFine() ? 900 : 450;
}

QString whatHappened(const ViewState& state)
{
    const Frame& frame = state.frame();
    if (state.tally().isOutdated)
        return {};
    if (frame.isFine())
        return frame.update ? describeUpdate(state.document(), *frame.update)
                            : describeBranch(state.document(), *frame.branch);

    if (!state.run() && state.document() && state.document().model().variableCount() == 0)
        return "The model has no nodes yet.";
    const QString nodes = counted(state.tally().inB(), "node");
    switch (frame.kind) {
    case Kind::Start:
        return "Nothing has happened yet. The LP will split the nodes into A, which needs no search, and B.";
    case Kind::Iteration:
        return QString("Iteration %1 leaves the lower bound at %2, and B has %3.")
            .arg(QString::number(frame.iteration), number(frame.lower, 8), nodes);
    case Kind::PostProcessing:
        return state.run()->options.method == Method::Popt
            ? QString("Labels that cannot be shown to be useless are kept. So far B has %1.").arg(nodes)
            : QString("Costs are spread out so that best labels win by a margin. The bound is %1.")
                  .arg(number(frame.lower, 8));
    case Kind::Search:
        return QString("Round %1 searches. B has %2, in %3.")
                   .arg(QString::number(frame.round), nodes, counted(sizeOf(frame.components), "component"))
            + whyItGoesOn(*state.run(), frame, state.tally().gap);
    case Kind::MidSearch:
        return QString("Round %1 is still searching. B has %2. ").arg(QString::number(frame.round), nodes)
            + whereTheOptimumLies(state.tally());
    case Kind::Check:
        return afterTheCheck(state);
    case Kind::Tightening:
        if (frame.isSemidefinite)
            return QString("The semidefinite relaxation has raised the lower bound to %1, and B has %2.")
                .arg(number(frame.lower, 8), nodes);
        return QString("With %1 added to the LP, the lower bound is %2, and B has %3.")
            .arg(counted(frame.cycles, "frustrated cycle"), number(frame.lower, 8), nodes);
    case Kind::End:
        break;
    }
    return state.run()->result ? ending(state) : QString();
}

QString conflictText(const Document& document, const Run& run)
{
    if (!run.conflict)
        return "Looking for the cause…";
    std::vector<std::string> texts;
    for (const Fixing& fixing : run.options.fixings)
        texts.push_back(document.model().fixingText(fixing));
    return QString::fromStdString(describeConflict(*document.file, run.options.fixings, texts, *run.conflict));
}

QString costsInstant(const ViewState& state)
{
    return state.frame().branch ? "in this branch"
        : state.frame().costs   ? "at " + frameTitle(state.frame()).toLower().remove(": search").remove(": check")
                                : "at the run's end";
}

bool isProvisional(const ViewState& state)
{
    return state.tally().isOutdated || (state.run() && !(state.run()->result && state.run()->isExplained));
}

QString sentenceOf(const ViewState& state)
{
    if (state.question() == Question::Algorithm)
        return whatHappened(state);
    return state.question() == Question::Answer ? describeAnswer(state) : verdictText(state);
}

QString summaryOf(const ViewState& state)
{
    const Tally& tally = state.tally();
    if (tally.isOutdated)
        return "Solving again. What is shown is outdated.";
    if (!state.run())
        return "Not solved yet. Press Run, or Step to go one step at a time.";
    const Run& run = *state.run();
    if (!run.answer().result)
        return "Solving with " + run.methodName() + ". " + whereTheOptimumLies(tally);
    const bool isReplay = state.frame().kind != Kind::End && run.result;
    return (isReplay ? "A replay; at the end: " : "") + outcome(state, isReplay) + " " + summarizeLp(state);
}

} // namespace tightrope
