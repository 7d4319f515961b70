#include "widgets/state/node_story.h"

#include "widgets/state/tally.h"
#include "widgets/theme.h"

#include <QStringList>
#include <algorithm>
#include <utility>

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
        return "In B from the start: after the ascent, its costs and its factors did not single out one label.";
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
    return QString("In B since round %1, and in doubt: its costs and its factors did not single out one label.")
        .arg(round);
}

QString whyABystander(const ViewState& state)
{
    const Run& run = *state.run();
    if (run.options.method == Method::Direct)
        return "Searched, as is every node: this method does not ask the LP first.";
    if (run.overlaps())
        return "In B only as the neighbour of a node in doubt.";
    return state.tally().inA() == 0
        ? "In B only because one search of the whole model is cheaper than many rounds."
        : "In B only to save rounds: it lies near a failed check, and its best label has only a "
          "small lead.";
}

// The word "tie" is kept for labelings of equal energy. What a run's own costs leave open is "in doubt".
QString whyInItsPart(const ViewState& state, int node)
{
    const Standing standing = state.tally().standings[node];
    const Run* run = state.run().get();
    if (standing == Standing::Unknown)
        return state.frame().kind == Kind::Start ? "The solver has not looked at this node yet." : "";
    if (state.frame().kind < Kind::Search)
        return standing == Standing::Decided
            ? "In A for now: it has one best label, and that agrees with its neighbours'."
            : "In B for now: its costs and its factors do not yet single out one label.";
    if (standing == Standing::Bystander)
        return whyABystander(state);
    if (standing == Standing::InDoubt)
        return run->trace.frames.back().round > 0 && run->options.method != Method::Lp
            ? howItJoined(state, node)
            : "In B: its costs and its factors do not single out one label.";
    if (run->options.method == Method::Popt)
        return "In A: partial optimality has left it one label.";
    return "In A: it needs no search, and no check has objected to its label.";
}

QString whatTheLpDoes(const ViewState& state, int node)
{
    const Tally& tally = state.tally();
    if (!tally.knowsLp || state.frame().kind != Kind::End)
        return {};
    if (tally.lpStandings[node] == LpStanding::Mended)
        return "The LP alone leaves it open, and what was added settles it.";
    if (tally.lpStandings[node] == LpStanding::Settled)
        return tally.standings[node] == Standing::InDoubt && state.explanation()->hasOptimalDual
            ? "The LP's optimum settles it: the run's ascent had not converged."
            : "";
    const Region& region = *std::ranges::find_if(state.explanation()->regions, [node](const Region& own) {
        return std::ranges::binary_search(own.nodes, node);
    });
    return region.cause == Cause::Loose ? "The LP leaves it open, in a region where it is loose."
        : region.cause == Cause::Ties   ? "The LP leaves it open, in a region where it has several optima."
                                        : "The LP leaves it open.";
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
        sentences << whyInItsPart(state, node) << whatTheLpDoes(state, node);
    return sentences.join(' ').trimmed();
}

QString limitsText(double atLeast, double atMost)
{
    const QString least = theme::number(atLeast, 8);
    const QString most = theme::number(atMost, 8);
    return atLeast == atMost    ? "exactly " + most
        : atLeast == -forbidden ? "at most " + most
        : atMost == forbidden   ? "at least " + least
                                : least + " to " + most;
}

QString describeSum(const ViewState& state, int factor)
{
    const Model& model = state.document().model();
    const auto* costs = factor < 0 ? nullptr : model.function(factor).unweighted().as<LinearCosts>();
    if (!costs)
        return {};
    QString text = QString("A sum over %1, which %2 be %3")
                       .arg(theme::counted(sizeOf(model.scope(factor)), "node"), costs->isHard() ? "must" : "should",
                            limitsText(costs->atLeast, costs->atMost));
    text += costs->isHard()
        ? "."
        : ", at " + theme::number(model.function(factor).weigh(costs->penalty), 6) + " for each unit that it misses.";
    const Labeling& labeling = state.tally().labeling;
    if (labeling.empty() || state.tally().isOutdated)
        return text;
    Sum sum;
    for (const double* own = costs->coefficients.data(); const int node : model.scope(factor))
        sum += std::exchange(own, own + model.labelCount(node))[labeling[node]];
    return text + " In the labeling it is " + theme::number(sum.value(), 8) + ".";
}

} // namespace tightrope
