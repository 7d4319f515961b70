#include "widgets/state/alternative_story.h"

#include "widgets/theme.h"

#include <QStringList>
#include <algorithm>

namespace tightrope
{

namespace
{

constexpr int maxChangesNamed = 12;

} // namespace

QString changesText(const Document& document, const Run& run, const Alternative& alternative)
{
    QStringList parts;
    for (const auto& [node, label] :
         std::span(alternative.changes).first(std::min(maxChangesNamed, sizeOf(alternative.changes))))
        parts << document.nodeName(node) + ": " + document.labelName(node, run.result->labeling[node]) + " → "
                + document.labelName(node, label);
    return parts.join(", ") + (sizeOf(alternative.changes) > maxChangesNamed ? ", …" : "");
}

QString describeAlternative(const ViewState& state)
{
    const Alternative& chosen = *state.alternative();
    const double extra = chosen.excess;
    return QString("Labeling %1 %2, and differs in %3 (%4).")
        .arg(QString::number(state.alternativeRank() + 1) + (chosen.isProved ? "" : ", whose place is not proved,"),
             extra > 0 ? "costs " + theme::number(extra, 5) + " more than the optimum" : "ties with the optimum",
             theme::counted(sizeOf(chosen.changes), "node"), changesText(state.document(), *state.run(), chosen));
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

QString marginText(const Margin& margin)
{
    return margin.isProved() ? theme::number(margin.lower, 3)
        : margin.lower > 0   ? "≥ " + theme::number(margin.lower, 3)
                             : "";
}

QString describeRunnerUp(const ViewState& state, int node)
{
    if (state.frame().kind != Frame::Kind::End || state.run()->margins.empty())
        return {};
    const Margin& margin = state.run()->margins[node];
    if (margin.lower == forbidden)
        return "No other label is allowed here.";
    if (margin.runnerUp < 0)
        return margin.lower > 0 ? "Any other label costs at least " + theme::number(margin.lower, 4) + " more." : "";
    const QString label = "label " + state.document().labelName(node, margin.runnerUp);
    if (!margin.isProved())
        return QString("Runner-up so far: %1. The margin lies between %2 and %3.")
            .arg(label, theme::number(margin.lower, 4), theme::number(margin.upper, 4));
    return "Runner-up: " + label
        + (margin.upper > 0 ? ", which costs " + theme::number(margin.upper, 4) + " more." : ", which ties with it.");
}

} // namespace tightrope
