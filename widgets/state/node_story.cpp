#include "widgets/state/node_story.h"

#include "widgets/state/standing.h"

#include <QStringList>
#include <algorithm>

namespace tightrope
{
namespace
{

using Kind = Frame::Kind;

QString howItJoined(const ViewState& state, int node)
{
    const Run& run = *state.run();
    const auto& frames = run.trace.frames;
    if (run.options.method == Method::Popt)
        return "In B: partial optimality has left it more than one label.";
    const int round = state.replay().joinedRounds(run.trace)[node];
    const auto start = std::find_if(frames.begin(), frames.end(), [round](const Frame& frame) {
        return frame.round == round && frame.kind == Kind::Search;
    });
    if (start == frames.end() || start == frames.begin() || (start - 1)->kind != Kind::Check) {
        if (run.options.method == Method::Primal)
            return "In B from the start: the LP's solution is fractional here.";
        return "In B from the start: after the ascent it was not strictly arc-consistent. Its best label was tied, or "
               "a factor preferred another.";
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
    return QString("In B since round %1, and in doubt: its best label is tied, or a factor prefers another.")
        .arg(round);
}

QString whyABystander(const ViewState& state)
{
    const Run& run = *state.run();
    if (run.options.method == Method::Direct)
        return "Searched, as is every node: this method does not ask the LP first.";
    if (state.frame().kind == Kind::End)
        return "It was searched, but once the ascent has settled, the LP does not leave it in doubt.";
    if (run.overlaps())
        return "Searched as the neighbour of a node in doubt. The LP does not leave it in doubt itself.";
    return state.frame().hardNodes == sizeOf(state.replay().hard())
        ? "Not in doubt. It is searched because one search of the whole model is cheaper than many rounds."
        : "Not in doubt. It is searched to save rounds: it lies near a failed check, and its best label has only a "
          "small lead.";
}

QString whyInItsPart(const ViewState& state, int node)
{
    const Standing standing = standingsOf(state)[node];
    if (standing == Standing::Unknown)
        return state.frame().kind == Kind::Start ? "The solver has not looked at this node yet." : "";
    if (state.frame().kind < Kind::Search)
        return standing == Standing::InDoubt
            ? "In B for now: its best label is tied, or disagrees with a neighbour's."
            : "In A for now: it has one best label, and that agrees with its neighbours'.";
    if (standing == Standing::Mended)
        return "In A: the LP alone leaves it in doubt, but with frustrated cycles added it needs no search.";
    if (standing == Standing::InDoubt && state.run()->options.method == Method::Lp && state.run()->usesCycles())
        return "In B: with the cycles added so far, the LP still leaves its label in doubt.";
    if (standing == Standing::Bystander)
        return whyABystander(state);
    if (standing == Standing::InDoubt)
        return state.replay().hard()[node] && !state.replay().bystanders()[node]
            ? howItJoined(state, node)
            : "In a hard region: once the ascent has settled, the LP leaves its label in doubt.";
    return state.run()->options.method == Method::Popt
        ? "In A: partial optimality has left it one label."
        : "In A: the LP singles out one label, and no check has objected to it. It needs no search.";
}

QString describeHold(const Document& document, const Fixing& fixing)
{
    if (fixing.origin == Fixing::Origin::CompleteMatching)
        return "It must be matched.";
    return QString(fixing.origin == Fixing::Origin::Evidence ? "Observed: the evidence holds it at label %1."
                       : fixing.excludes                     ? "Label %1 is ruled out."
                                                             : "Fixed at label %1.")
        .arg(document.labelName(fixing.variable, fixing.label));
}

} // namespace

QString describeNode(const ViewState& state, int node)
{
    QStringList sentences;
    bool isHeld = false;
    for (const Fixing& fixing : fixingsOf(state)) {
        if (fixing.variable != node)
            continue;
        sentences << describeHold(state.document(), fixing);
        isHeld = isHeld || !fixing.excludes;
    }
    if (const Conflict* conflict = shownConflict(state))
        sentences << (std::ranges::count(conflict->variables, node) > 0 ? "It is part of the conflict."
                                                                        : "It is not part of the conflict.");
    else if (!isHeld)
        sentences << whyInItsPart(state, node);
    return sentences.join(' ');
}

} // namespace tightrope
