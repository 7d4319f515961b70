#include "widgets/state/cycle_story.h"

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

double lpBoundOf(const Explanation& explanation)
{
    return std::max(explanation.cycleDual ? explanation.cycleDual->bound() : -forbidden, explanation.lpValue);
}

/// Never rounded up to the whole.
QString closedShare(const ViewState& state, double from, double to, double energy)
{
    if (state.document().scene->shownGap(to, energy) == 0)
        return "all";
    return number(std::clamp(100 * (to - from) / (energy - from), 0.0, 99.9), 3) + "%";
}

} // namespace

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
    const double from = lpBoundOf(*run.explanation);
    const int cycles = run.options.tighten == Tighten::On ? result.cyclesUsed : sizeOf(run.options.cycles);
    const bool hasCliques = result.dual && result.dual->graph().cliqueCount() > 0;
    const QString with = hasCliques && cycles == 0
        ? "With cliques, which do the work of these cycles"
        : "With " + counted(cycles, "cycle") + (hasCliques ? " and cliques" : "");
    if (result.status == Status::Optimal)
        return QString("%1, the bound rises from %2 to %3. That proves the labeling optimal, with no search.")
            .arg(with, number(from, 8), number(result.lowerBound, 8));
    if (state.document().scene->shownGap(from, result.lowerBound) == 0)
        return with + ", the bound does not rise. Some cycles help only together with others.";
    return QString("%1, the bound rises from %2 to %3, which closes %4 of the LP gap.")
        .arg(with, number(from, 8), number(result.lowerBound, 8),
             closedShare(state, from, result.lowerBound, result.energy));
}

QString describeCycles(const ViewState& state)
{
    const Explanation* explanation = state.explanation();
    if (!explanation)
        return "Where the LP is loose, the cycles that cause it are listed here when a run has ended.";
    const Run& run = *state.run();
    const Frustration& frustration = explanation->frustration;
    if (const int chosen = state.selection().cycle; chosen >= 0 && !hasAdded(run, frustration.cycles[chosen]))
        return QString::fromStdString(describeFrustration(state.document().model(), frustration.cycles[chosen]));
    if (run.mends())
        return describeTightening(state);
    if (!run.isExplained)
        return "Looking for cycles…";
    if (explanation->verdict == Verdict::Tight)
        return "The LP is tight, so no cycle can raise its bound.";
    if (!explanation->cycleDual)
        return run.result->energy < forbidden ? "There was no time to look for cycles. Explain takes longer."
                                              : "Cycles are looked for once there is a labeling.";

    if (frustration.cycles.empty())
        return "No cycle was found that raises the bound. Explain looks for longer.";
    // Beside a labeling that may not be the best, a share would understate them.
    const double from = lpBoundOf(*explanation);
    return QString("All %1 together %2. Choose one to see it on the graph.")
        .arg(QString::number(frustration.cycles.size()),
             run.result->status == Status::Optimal
                 ? "close " + closedShare(state, from, frustration.tightenedBound, run.result->energy)
                     + " of the LP gap"
                 : "raise the bound by " + number(std::max(0.0, frustration.tightenedBound - from), 5));
}

} // namespace tightrope
