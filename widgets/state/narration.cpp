#include "widgets/state/narration.h"

#include "core/dual/storage/dual.h"
#include "widgets/state/alternative_story.h"
#include "widgets/state/step_story.h"
#include "widgets/theme.h"

#include <QStringList>
#include <algorithm>

namespace tightrope
{
namespace
{

using Kind = Frame::Kind;
using theme::counted;
using theme::number;

constexpr int nodesNamed = 3;

QString conflictText(const Document& document, const Run& run)
{
    if (!run.conflict)
        return "Looking for the cause…";
    std::vector<std::string> texts;
    for (const Fixing& fixing : run.options.fixings)
        texts.push_back(document.model().fixingText(fixing));
    return QString::fromStdString(describeConflict(*document.file, run.options.fixings, texts, *run.conflict));
}

/// What is said of the LP here comes from the verdict, so that the two cannot differ.
QString whatProvedIt(const Run& run)
{
    const Result& result = *run.result;
    const Verdict verdict = run.explanation ? run.explanation->verdict : Verdict::Undecided;
    if (run.usesCycles()) {
        const QString cycles = result.cyclesUsed > 0 ? counted(result.cyclesUsed, "cycle") : "factors that agree";
        return result.hardNodes > 0 && !result.rounds.empty()
            ? QString("The LP was tightened with %1, and the last search covered %2.")
                  .arg(cycles, counted(result.hardNodes, "node"))
            : QString("A bound alone proved it: that of the LP, tightened with %1.").arg(cycles);
    }
    if (result.hardNodes > 0 && !result.rounds.empty()) {
        const bool wasCheaper = verdict == Verdict::Tight && run.options.method == Method::Auto;
        return QString("The last search covered %1.").arg(counted(result.hardNodes, "node"))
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

QString ending(const Document& document, const Run& run, const Frame& frame)
{
    const Result& result = *run.result;
    if (result.status == Status::Infeasible)
        return "Every labeling is forbidden, and that is proved. " + conflictText(document, run);
    if (result.status == Status::Optimal)
        return QString("The lower bound has met the energy %1, so the labeling is optimal. ")
                   .arg(theme::energy(frame.upper))
            + whatProvedIt(run);
    if (frame.upper == forbidden)
        return QString("The run ended without a labeling. If there is one, its energy is at least %1.")
            .arg(number(frame.lower));
    return QString("The run ended without a proof. The optimum lies between %1 and %2.")
        .arg(number(frame.lower), theme::energy(frame.upper));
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
    const double gap = state.document().scene->shownGap(frame.lower, frame.upper);
    if (!frame.violations.empty()) {
        const QString failed =
            counted(sizeOf(frame.violations), run.overlaps() ? "border node" : "boundary factor") + " failed the check";
        if (gap == 0 && whyItGoesOn(run, frame, gap).isEmpty())
            return failed + ", but the gap is 0, which proves the best labeling optimal.";
        return failed + ", so B grows."
            + (gap > 0 ? QString(" The gap is %1.").arg(number(gap, 5)) : whyItGoesOn(run, frame, gap));
    }
    if (frame.lower == forbidden)
        return "The search has shown that B has no allowed labeling.";
    if (gap == 0)
        return "No check has failed, and the gap is 0: the best labeling is optimal.";
    return QString("The search was broken off before it had finished with B. The gap is %1.").arg(number(gap, 5));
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
        return "Tightening";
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
    if (frame.isFine())
        return frame.update ? describeUpdate(state.document(), *frame.update)
                            : describeBranch(state.document(), *frame.branch);
    if (const Alternative* chosen = state.alternative(); chosen && !chosen->changes.empty())
        return describeAlternative(state);
    if (!state.run() && state.document() && state.document().model().variableCount() == 0)
        return "The model has no nodes yet.";
    const QString nodes = counted(frame.hardNodes, "node");
    switch (frame.kind) {
    case Kind::Start:
        return "Press Run to solve, or Step to go one step at a time.";
    case Kind::Iteration:
        return QString("Iteration %1 leaves the lower bound at %2, with %3 still in doubt.")
            .arg(QString::number(frame.iteration), number(frame.lower, 8), nodes);
    case Kind::PostProcessing:
        return state.run()->options.method == Method::Popt
            ? QString("Labels that cannot be shown to be useless are kept, so far on %1.").arg(nodes)
            : QString("Costs are spread out so that best labels win by a margin. The bound is %1.")
                  .arg(number(frame.lower, 8));
    case Kind::Search:
        return QString("Round %1 searches B: %2 in %3.")
                   .arg(QString::number(frame.round), nodes, counted(sizeOf(frame.components), "component"))
            + whyItGoesOn(*state.run(), frame, state.document().scene->shownGap(frame.lower, frame.upper));
    case Kind::MidSearch:
        return QString("Round %1 is still searching %2. The optimum lies between %3 and %4.")
            .arg(QString::number(frame.round), nodes, number(frame.lower, 8), number(frame.upper, 8));
    case Kind::Check:
        return afterTheCheck(state);
    case Kind::Tightening:
        return QString("With %1 added to the LP, the lower bound is %2, and B has %3.")
            .arg(counted(frame.cycles, "frustrated cycle"), number(frame.lower, 8), nodes);
    case Kind::End:
        break;
    }
    return state.run()->result ? ending(state.document(), *state.run(), frame) : QString();
}

QString verdictTitle(const Run& run)
{
    if (run.result && run.result->status == Status::Infeasible)
        return "No labeling is allowed";
    return run.explanation->verdict == Verdict::Undecided
        ? "Tight or loose: undecided"
        : "The LP is " + QString::fromStdString(verdictName(run.explanation->verdict));
}

QString verdictText(const Document& document, const Run& run)
{
    if (run.mends())
        return QString::fromStdString(run.explanation->reason) + " The regions are those of the LP without cycles.";
    if (run.result->status == Status::Infeasible)
        return conflictText(document, run);
    const Explanation& explanation = *run.explanation;
    const QString reason = QString::fromStdString(
        explanation.reason + (explanation.warnings.empty() ? "" : " Note: " + explanation.warnings[0] + "."));
    if (!explanation.isOfTightenedLp && !explanation.regions.empty() && run.result->dual
        && run.result->dual->graph().isTightened)
        return reason + " The run itself added cliques to the LP, which decide more.";
    if (!explanation.isOfTightenedLp)
        return reason
            + (explanation.regions.empty() && explanation.verdict == Verdict::Tight ? " No node is in doubt." : "");
    return reason
        + (explanation.regions.empty() ? " With auto's cliques, no node is in doubt."
                                       : " Explain may find regions that auto's cliques hide.");
}

QString costsInstant(const ViewState& state)
{
    return state.frame().costs ? "at " + frameTitle(state.frame()).toLower().remove(": search").remove(": check")
                               : "at the run's end";
}

QString causeTitle(Cause cause)
{
    return QString::fromStdString(causeName(cause)).replace('_', ' ');
}

QString describeRegion(const Document& document, const Region& region)
{
    QStringList nodes;
    for (int index = 0; index < sizeOf(region.point); ++index) {
        const auto& [node, label, weight] = region.point[index];
        const bool isNew = index == 0 || region.point[index - 1].node != node;
        if (isNew && nodes.size() == nodesNamed) {
            nodes.back() += " …";
            break;
        }
        if (isNew)
            nodes << "Node " + document.nodeName(node) + ":";
        nodes.back() +=
            QString("%1 %2 of label %3").arg(isNew ? "" : ",", number(weight, 2), document.labelName(node, label));
    }
    const QString point = "\n" + nodes.join('\n');
    switch (region.cause) {
    case Cause::Loose:
        return QString("Loose: this fractional point, drawn as pies, costs %1 less than the best labeling.")
                   .arg(number(region.saving, 5))
            + point;
    case Cause::Ties:
        return "Ties: the LP is tight, but this is as good as the labeling, so no label wins strictly." + point;
    case Cause::NotConverged:
        return "Not converged: with its surroundings fixed, the LP has a single optimum here, and it is the labeling. "
               "The ascent had not singled it out.";
    case Cause::Undecided:
        break;
    }
    return "No cause is known: the region is still being examined, is too large for an exact LP, or may have a better "
           "labeling.";
}

QString describeFixing(const Document& document, const Fixing& fixing)
{
    return QString("%1 %2 %3")
        .arg(document.nodeName(fixing.variable), fixing.excludes ? "≠" : "=",
             document.labelName(fixing.variable, fixing.label));
}

QString describeWhatIf(const Document& document, const Run& run)
{
    if (!run.before)
        return {};
    const QString change = "With " + describeFixing(document, run.options.fixings.back());
    if (!run.result)
        return change + ": solving…";
    if (run.result->energy == forbidden)
        return change
            + (run.result->status == Status::Infeasible ? " no labeling is allowed." : " no labeling was found.");
    const double cost = run.result->energy - run.before->result->energy;
    return QString("%1, %2 moved and the energy changed by %3%4%5.")
        .arg(change, counted(sizeOf(run.moved), "node"), cost >= 0 ? "+" : "", number(cost, 6),
             run.result->status == Status::Optimal ? "" : " so far");
}

} // namespace tightrope
