#include "widgets/state/lp_story.h"

#include "core/analysis/cycle_words.h"
#include "core/dual/storage/dual.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{
namespace
{

using theme::counted;
using theme::number;

constexpr int nodesNamed = 2;

QString oneWayOfBeingLoose(const ViewState& state)
{
    const Explanation& explanation = *state.explanation();
    if (!explanation.overuses.empty()) {
        // The same as heads the findings.
        const auto found = std::ranges::find_if(explanation.overuses, [&](const Overuse& overuse) {
            return overuse.factor >= 0
                || (!explanation.regions.empty()
                    && std::ranges::binary_search(explanation.regions[0].nodes, overuse.users[0].node));
        });
        const Overuse& overuse = found != explanation.overuses.end() ? *found : explanation.overuses[0];
        return ": for one thing, " + QString::fromStdString(stateOveruse(state.document().model(), overuse));
    }
    if (!describeDenseGap(explanation, *state.run()->explained().result).empty())
        return " throughout, and not in a few cycles";
    if (!explanation.frustration.cycles.empty())
        return QString(": for one thing, it satisfies all %1 edges of a cycle, which no labeling can do")
            .arg(explanation.frustration.cycles[0].nodes.size());
    return {};
}

QString describePoint(const Document& document, const Region& region)
{
    QStringList nodes;
    for (int index = 0; index < sizeOf(region.point); ++index) {
        const auto& [node, label, weight] = region.point[index];
        const bool isNew = index == 0 || region.point[index - 1].node != node;
        if (isNew && nodes.size() == nodesNamed)
            break;
        if (isNew)
            nodes << "Node " + document.nodeName(node) + ":";
        nodes.back() +=
            QString("%1 %2 of label %3").arg(isNew ? "" : ",", number(weight, 2), document.labelName(node, label));
    }
    return nodes.empty() ? QString() : " " + nodes.join(". ") + ".";
}

QString describeRegion(const Document& document, const Region& region)
{
    switch (region.cause) {
    case Cause::Loose:
        return QString(std::ranges::all_of(region.point, [](const Region::Weight& own) { return own.weight > 0.999; })
                               && !region.point.empty()
                           ? "Loose: here the LP takes labels that break a linear constraint."
                           : "Loose: here the LP splits nodes among labels, which costs less than any labeling.")
            + describePoint(document, region);
    case Cause::Ties:
        return "Ties: the LP has several optima here, and the labeling is as good as any. Another one has:"
            + describePoint(document, region);
    case Cause::NotConverged:
        return "Not converged: with its surroundings fixed, the LP has a single optimum here, and it is the labeling. "
               "The ascent had not singled it out.";
    case Cause::Undecided:
        break;
    }
    return "No cause is known: the region is too large for an exact LP, or may have a better labeling.";
}

QString describeRemedies(const ViewState& state)
{
    const Explanation& explanation = *state.explanation();
    if (!state.run()->isExplained)
        return "Looking for cycles…";
    if (explanation.regions.empty())
        return "The LP leaves no node open.";
    if (explanation.verdict == Verdict::Tight)
        return "Nothing needs mending: no cycle can raise the bound of a tight LP. Choose a region to see its ties.";
    if (explanation.frustration.cycles.empty() && explanation.overuses.empty())
        return "No cycle was found that raises the bound. Explain looks for longer.";
    return "Choose a finding to see it drawn, and to mend it.";
}

} // namespace

QString summarizeLp(const ViewState& state)
{
    const Tally& tally = state.tally();
    const Run& run = *state.run();
    if (run.explained().result->energy == forbidden)
        return {};
    if (!tally.knowsLp)
        return run.isExplained ? QString() : "Working out what the LP settles…";

    const Explanation& explanation = *run.explanation;
    const int nodes = sizeOf(tally.standings);
    const QString settles = tally.settled() == nodes
        ? "The LP settles every node."
        : QString("The LP settles %1%2 of %3 nodes.")
              .arg(explanation.hasOptimalDual || tally.settled() == 0 ? "" : "about ")
              .arg(tally.settled())
              .arg(nodes);
    if (explanation.verdict == Verdict::Loose)
        return settles
            + (run.mends() ? " Without your mends it is loose." : " It is loose" + oneWayOfBeingLoose(state) + ".");
    if (explanation.verdict == Verdict::Tight)
        return settles
            + (tally.settled() < nodes && explanation.hasOptimalDual ? " It is tight: on the others it has ties."
                                                                     : " It is tight.");
    return settles + (run.isExplained ? " Whether it is tight is not known." : " Is it tight? Still working…");
}

QString verdictTitle(const ViewState& state)
{
    const Run* run = state.run().get();
    if (!run || state.tally().isOutdated)
        return "No finished run";
    if (!run->explained().result)
        return "Waiting for the run…";
    if (run->explained().result->status == Status::Infeasible)
        return "No labeling is allowed";
    const Verdict verdict = run->explanation ? run->explanation->verdict : Verdict::Undecided;
    if (verdict == Verdict::Undecided)
        return run->isExplained ? "Tight or loose: undecided" : "Solving the LP…";
    return (run->mends() ? "The LP alone is " : "The LP is ") + QString::fromStdString(verdictName(verdict));
}

QString verdictText(const ViewState& state)
{
    const Run* run = state.run().get();
    if (!run || !run->explained().result || state.tally().isOutdated)
        return QString("When a run has ended, its LP is solved, and the nodes are painted by their share of its gap.")
            + (run && !run->result ? " Stop ends the run now." : "");
    if (run->mends())
        return describeTightening(state);
    if (run->result->status == Status::Infeasible)
        return conflictText(state.document(), *run);
    if (!run->explanation)
        return run->isExplained ? "This run has no reparametrization to judge by. Explain solves the LP anew." : "";
    const Explanation& explanation = *run->explanation;
    QString text = QString::fromStdString(explanation.reason);
    if (const std::string denseGap = describeDenseGap(explanation, *run->result); !denseGap.empty())
        text = QString::fromStdString(denseGap);
    else if (explanation.verdict == Verdict::Loose && explanation.terms.size() > 1 && explanation.terms[0].gap > 0)
        text += " The LP saves most in the term " + QString::fromStdString(explanation.terms[0].name)
            + (explanation.overuses.empty() ? "." : ", and bends a constraint to do so.");
    return explanation.warnings.empty() ? text
                                        : text + QString::fromStdString(" Note: " + explanation.warnings[0] + ".");
}

bool pointSavesAnything(const Explanation& explanation)
{
    return std::ranges::any_of(explanation.terms, [](const TermGap& term) { return term.gap > 0; });
}

QString causeTitle(Cause cause)
{
    return std::array{"Undecided", "Loose", "Ties", "Not converged"}.at(static_cast<std::size_t>(cause));
}

QString describeFinding(const ViewState& state)
{
    if (shownConflict(state))
        return conflictText(state.document(), *state.run());
    if (!state.tally().knowsLp)
        return {};
    const Explanation& explanation = *state.explanation();
    const Selection& chosen = state.selection();
    const Model& model = state.document().model();
    if (chosen.cycle >= 0)
        return QString::fromStdString(describeFrustration(model, explanation.frustration.cycles[chosen.cycle]));
    if (chosen.overuse >= 0)
        return "In the LP, " + QString::fromStdString(describeOveruse(model, explanation.overuses[chosen.overuse]))
            + (explanation.overuses[chosen.overuse].factor >= 0
                   ? ". The LP does not see a sum over so many nodes."
                   : ". It checks only pair by pair that they exclude each other.");
    return chosen.region >= 0 ? describeRegion(state.document(), explanation.regions[chosen.region])
                              : describeRemedies(state);
}

bool hasAdded(const Run& run, const Cycle& cycle)
{
    return std::ranges::any_of(run.options.cycles, [&cycle](const Cycle& added) { return added.hasPathOf(cycle); });
}

QString describeTightening(const ViewState& state)
{
    const Run& run = *state.run();
    if (!run.result)
        return "Tightening…";
    const Result& result = *run.result;
    const double from = run.explanation->ladder[0].bound;
    const int cycles = run.options.tighten == Tighten::On ? result.cyclesUsed : sizeOf(run.options.cycles);
    const bool hasCliques = result.dual && result.dual->graph().cliqueCount() > 0;
    const QString with = cycles == 0 && (hasCliques || run.options.addsCliques)
        ? "With the constraints"
        : "With " + counted(cycles, "cycle") + (hasCliques ? " and the constraints" : "");
    const QString rise =
        QString("%1, the bound rises from %2 to %3").arg(with, number(from, 8), number(result.lowerBound, 8));
    if (result.status == Status::Optimal)
        return rise + ". That proves the labeling optimal, with no search.";
    if (state.document().scene->shownGap(from, result.lowerBound) == 0)
        return with + ", the bound does not rise. Some mends help only together with others.";
    return rise + ", which closes " + theme::percent(closedShare(state, result.lowerBound)) + " of the LP gap."
        + (run.isOptimal() ? " The search's proof still stands." : "");
}

double closedShare(const ViewState& state, double bound)
{
    const Run& run = *state.run();
    const double from = run.explanation->ladder[0].bound;
    const double energy = (run.result ? run.result : run.explained().result)->energy;
    if (state.document().scene->shownGap(bound, energy) == 0)
        return 1;
    return std::clamp((bound - from) / (energy - from), 0.0, 1 - 1e-9);
}

} // namespace tightrope
