#include "widgets/state/answer_story.h"

#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QStringList>
#include <algorithm>
#include <cmath>

namespace tightrope
{

namespace
{

constexpr int maxChangesNamed = 12;

/// Such as "costs 2 more".
QString isWorseBy(const Document& document, double extra)
{
    const QString size = theme::number(document.file->isBayesian ? std::exp(std::abs(extra)) : std::abs(extra), 4);
    if (document.file->isBayesian)
        return "is " + size + (extra >= 0 ? " times less likely" : " times more likely");
    return "costs " + size + (extra >= 0 ? " more" : " less");
}

QString describeAlternative(const ViewState& state)
{
    const Alternative& chosen = *state.alternative();
    return QString("Labeling %1 %2 the optimum, and differs in %3 (%4).")
        .arg(QString::number(state.alternativeRank() + 1) + (chosen.isProved ? "" : ", whose place is not proved,"),
             chosen.excess > 0 ? isWorseBy(state.document(), chosen.excess) + " than" : "ties with",
             theme::counted(sizeOf(chosen.changes), "node"), changesText(state.document(), *state.run(), chosen));
}

QString describeLabeling(const ViewState& state)
{
    const Document& document = state.document();
    const Tally& tally = state.tally();
    const Run& run = *state.run();
    QString text = (tally.gap == 0 ? "Optimal: " : "Not proved: ") + priceText(document, tally.energy);
    // The product of a UAI file's entries is called its weight too, and would be taken for a term's.
    if (const std::string objective = document.file->describeObjective(tally.energy);
        !objective.empty() && !document.file->isBayesian && !objective.starts_with("weight"))
        text += ", " + QString::fromStdString(objective);
    text += tally.gap == 0 && std::ranges::count(run.margins, 0.0, &Margin::upper) > 0 ? ", and tied." : ".";
    if (tally.gap > 0)
        text += " The gap is " + gapText(tally.gap) + ".";
    if (const auto& points = document.model().rightPoints) {
        int matched = 0;
        for (int node = 0; node < sizeOf(tally.labeling); ++node)
            matched += points->of(node, tally.labeling[node]) >= 0 ? 1 : 0;
        text += QString(" %1 of %2 left points are matched.").arg(matched).arg(tally.labeling.size());
    }
    if (!run.moved.empty() && state.frame().kind == Frame::Kind::End)
        text += " The last change has moved " + theme::counted(sizeOf(run.moved), "node") + ".";
    return text;
}

QString describeTruth(const ViewState& state)
{
    const int known = state.document().truth->truth.knownCount();
    const int wrong = sizeOf(state.tally().wrong);
    const auto& comparison = state.run()->comparison;
    return QString("%1 of the true labels are found: %2 of %3 are wrong. ")
               .arg(theme::percent(1 - 1.0 * wrong / known))
               .arg(wrong)
               .arg(known)
        + (comparison && state.frame().kind == Frame::Kind::End ? QString::fromStdString(comparison->reason) : "");
}

} // namespace

QString describeAnswer(const ViewState& state)
{
    const Tally& tally = state.tally();
    if (tally.isOutdated || !state.run())
        return {};
    if (const Alternative* chosen = state.alternative(); chosen && !chosen->changes.empty())
        return describeAlternative(state);
    if (const QString whatIf = describeWhatIf(state.document(), *state.run()); !whatIf.isEmpty())
        return whatIf;
    if (shownConflict(state))
        return conflictText(state.document(), *state.run());
    if (tally.labeling.empty() && !tally.standings.empty())
        return tally.lowerBound == forbidden ? "No labeling is allowed." : "No labeling has been found yet.";
    return state.document().truth ? describeTruth(state) : describeLabeling(state);
}

QString describeWhatIf(const Document& document, const Run& run)
{
    if ((!run.before && run.limit.isEmpty()) || run.mends()
        || (run.result && run.energyBefore == forbidden && !run.before))
        return {};
    const QString change = "With " + (run.before ? document.fixingText(run.options.fixings.back()) : run.limit);
    if (!run.result)
        return change + ": solving…";
    if (run.result->energy == forbidden)
        return change
            + (run.result->status == Status::Infeasible ? " no labeling is allowed." : " no labeling was found.");
    return QString("%1, %2 moved, and the labeling %3%4.")
        .arg(change, theme::counted(sizeOf(run.moved), "node"),
             isWorseBy(document, run.result->energy - run.energyBefore), run.isOptimal() ? "" : " so far");
}

QString describeSweep(const std::optional<Sweep>& sweep)
{
    if (!sweep)
        return "Press Sweep beside a term, to solve at weights from a quarter to four times its own.";
    const QString count = QString("%1 of %2 weights").arg(sweep->points.size()).arg(sweep->weights.size());
    if (sweep->isRunning)
        return "Solving: " + count + " so far…";
    if (sweep->points.empty())
        return "No weight has given a labeling.";
    QString text = sweep->points.size() < sweep->weights.size() ? "Only " + count + " were solved. " : "";
    const Sweep::Point& best = sweep->best();
    if (!sweep->hasTruth) {
        text += "With a truth, this would show the accuracy. ";
    } else {
        const bool isAtAnEnd = best.weight == sweep->weights.front() || best.weight == sweep->weights.back();
        text +=
            QString("Most accurate at %1 × %2, with %3. ")
                .arg(QString::fromStdString(sweep->term), QString::number(best.weight), theme::percent(best.agreement))
            + (isAtAnEnd ? "That is an end of the range, so sweep again from there. " : "");
    }
    return text + (std::ranges::all_of(sweep->points, &Sweep::Point::isProved) ? "" : "Hollow points are not proved. ")
        + "Click a point to take its weight.";
}

QString priceText(const Document& document, double energy)
{
    return document.file->isBayesian ? QString::fromStdString(document.file->describeObjective(energy))
                                     : "energy " + theme::energy(energy);
}

QString extraText(const Document& document, double extra)
{
    return document.file->isBayesian && extra < forbidden ? "÷" + theme::number(std::exp(extra), 3)
                                                          : theme::number(extra, 3);
}

std::vector<double> stateProbabilities(const Document& document, const Labeling& labeling)
{
    const Model& model = document.model();
    if (!document.file->isBayesian || !model.isNetwork || labeling.empty())
        return {};
    std::vector<double> probabilities(labeling.size(), 1);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (!model.scope(factor).empty())
            probabilities[model.scope(factor).back()] *= std::exp(-model.factorCost(factor, labeling));
    return probabilities;
}

QString changesText(const Document& document, const Run& run, const Alternative& alternative)
{
    QStringList parts;
    for (const auto& [node, label] :
         std::span(alternative.changes).first(std::min(maxChangesNamed, sizeOf(alternative.changes))))
        parts << document.nodeName(node) + ": " + document.labelName(node, run.answer().result->labeling[node]) + " → "
                + document.labelName(node, label);
    return parts.join(", ") + (sizeOf(alternative.changes) > maxChangesNamed ? ", …" : "");
}

QString describeList(const Run& run)
{
    if (!run.isOptimal())
        return "Further labelings need a proved optimum.";
    if (!run.alternatives)
        return run.isListing ? "Searching…" : "The next best labelings are listed here.";
    const AlternativeList& list = *run.alternatives;
    const auto proved = std::ranges::count_if(list.entries, &Alternative::isProved);
    if (run.isListing)
        return QString("Searching… %1 proved so far.").arg(proved);
    if (!list.warnings.empty())
        return "Note: " + QString::fromStdString(list.warnings[0]) + ".";
    if (!list.isComplete)
        return QString("%1. The first %2 are proved; ? marks the rest.")
            .arg(QString::fromStdString(statusTitle(list.status)))
            .arg(proved);
    const auto ties = std::ranges::count(list.entries, 0.0, &Alternative::excess) - 1;
    return theme::counted(proved, "labeling") + ", proved." + (ties > 0 ? " The optimum is tied." : "");
}

QString marginText(const Document& document, const Margin& margin)
{
    if (margin.isProved())
        return extraText(document, margin.lower);
    return margin.lower > 0 ? "≥ " + extraText(document, margin.lower) : "";
}

QString describeRunnerUp(const ViewState& state, int node)
{
    if (state.frame().kind != Frame::Kind::End || state.run()->margins.empty())
        return {};
    const Margin& margin = state.run()->margins[node];
    if (margin.lower == forbidden)
        return "No other label is allowed here.";
    if (margin.runnerUp < 0)
        return margin.lower > 0 ? "Any other label " + isWorseBy(state.document(), margin.lower) + ", at least." : "";
    const QString label = "label " + state.document().labelName(node, margin.runnerUp);
    if (!margin.isProved())
        return QString("Runner-up so far: %1. The margin lies between %2 and %3.")
            .arg(label, theme::number(margin.lower, 4), theme::number(margin.upper, 4));
    return "Runner-up: " + label
        + (margin.upper > 0 ? ", which " + isWorseBy(state.document(), margin.upper) + "." : ", which ties with it.");
}

} // namespace tightrope
