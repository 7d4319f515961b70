#include "widgets/state/narration.h"

#include "core/confine/progress.h"
#include "widgets/theme.h"

#include <QStringList>
#include <algorithm>

namespace tightrope
{
namespace
{

using Kind = Frame::Kind;
using theme::number;

constexpr int nodesNamed = 3;

QString counted(int count, const QString& thing)
{
    return QString("%1 %2%3").arg(QString::number(count), thing, count == 1 ? "" : "s");
}

bool overlaps(const Run& run)
{
    return run.options.method == Method::Clp || run.options.method == Method::ClpOrig;
}

QString ending(const Run& run, const Frame& frame)
{
    const Result& result = *run.result;
    if (result.status == Status::Infeasible)
        return "Every labeling is forbidden, and that is proved.";
    if (result.status == Status::Optimal)
        return QString("The lower bound has met the energy %1, so the labeling is optimal. ").arg(number(frame.upper))
            + (result.hardNodes == 0 ? "The dual bound alone proved it."
                                     : QString("The last search covered %1.").arg(counted(result.hardNodes, "node")));
    return QString("The run ended without a proof. The optimum lies between %1 and %2.")
        .arg(number(frame.lower), number(frame.upper));
}

QString howItJoined(const ViewState& state, int node)
{
    const Run& run = *state.run();
    const auto& frames = run.trace.frames;
    if (run.options.method == Method::Direct || state.frame().hardNodes == sizeOf(state.replay().hard()))
        if (run.options.method == Method::Direct || run.options.method == Method::Auto)
            return "In B, as is every node: the whole model is searched.";
    if (run.options.method == Method::Popt)
        return "In B: partial optimality has left it more than one label.";
    const int round = state.replay().joinedRounds(run.trace)[node];
    const auto start = std::find_if(frames.begin(), frames.end(), [round](const Frame& frame) {
        return frame.round == round && frame.kind == Kind::Search;
    });
    if (start == frames.end() || start == frames.begin() || (start - 1)->kind != Kind::Check) {
        if (run.options.method == Method::Primal)
            return "In B from the start: the LP's solution is fractional here.";
        return QString("In B from the start: after the ascent it was not strictly arc-consistent%1. Its best label was "
                       "tied, or a factor preferred another.")
            .arg(overlaps(run) ? ", or was next to such a node" : "");
    }
    for (const auto& scope : (start - 1)->violations) {
        if (std::find(scope.begin(), scope.end(), node) == scope.end())
            continue;
        const int other = scope[0] != node ? scope[0] : scope.back();
        return other == node
            ? QString("Joined B in round %1: the search gave it another label than the LP did.").arg(round)
            : QString("Joined B in round %1: its factor with node %2 failed the check, as B had chosen a label that "
                      "the factor did not expect.")
                  .arg(QString::number(round), state.document().nodeName(other));
    }
    return QString(overlaps(run)
                       ? "Joined B in round %1 as the neighbour of a node that failed the check."
                       : "Joined B in round %1: it lies near a failed check, and its best label has only a small lead.")
        .arg(round);
}

} // namespace

double shownGap(double lower, double upper)
{
    return lower >= upper || upper - lower <= optimalityTolerance(std::min(std::abs(lower), std::abs(upper)))
        ? 0
        : upper - lower;
}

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
        return QString("Round %1: search").arg(frame.round);
    case Kind::Check:
        return QString("Round %1: check").arg(frame.round);
    case Kind::End:
        break;
    }
    return "End";
}

QString whatHappened(const ViewState& state)
{
    const Frame& frame = state.frame();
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
            .arg(QString::number(frame.round), nodes, counted(sizeOf(frame.components), "component"));
    case Kind::Check:
        if (!frame.violations.empty())
            return QString("%1 failed the check, so B grows. The gap is %2.")
                .arg(counted(sizeOf(frame.violations), overlaps(*state.run()) ? "border node" : "boundary factor"),
                     number(shownGap(frame.lower, frame.upper), 5));
        return shownGap(frame.lower, frame.upper) == 0
            ? "No check has failed: the labels of A and B together are optimal."
            : "The search was broken off before it had finished with B.";
    case Kind::End:
        break;
    }
    return state.run()->result ? ending(*state.run(), frame) : QString();
}

QString whyInItsPart(const ViewState& state, int node)
{
    const Frame& frame = state.frame();
    if (frame.kind == Kind::Start)
        return "The solver has not looked at this node yet.";
    const bool hard = state.replay().hard()[node] != 0;
    if (frame.kind < Kind::Search)
        return hard ? "In B for now: its best label is tied, or disagrees with a neighbour's."
                    : "In A for now: it has one best label, and that agrees with its neighbours'.";
    if (hard)
        return howItJoined(state, node);
    return state.run()->options.method == Method::Popt
        ? "In A: partial optimality has left it one label."
        : "In A: the LP singles out one label, and no check has objected to it. It needs no search.";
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
        return QString("Loose: this fractional point costs %1 less than the best labeling.")
                   .arg(number(region.saving, 5))
            + point;
    case Cause::Ties:
        return "Ties: the LP is tight, but this is as good as the labeling, so no label wins strictly." + point;
    case Cause::NotConverged:
        return "With its surroundings fixed, the LP has a single optimum here, and it is the labeling. The ascent had "
               "not singled it out.";
    case Cause::Undecided:
        break;
    }
    return "No cause is known yet: the region is still being examined, or is too large for an exact LP.";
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
