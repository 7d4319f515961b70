#include "widgets/state/tally.h"

#include "widgets/state/view_state.h"
#include "widgets/theme.h"

namespace tightrope
{

Tally::Tally(const ViewState& state)
    : standings(state.replay().hard().size(), Standing::Unknown)
    , lpStandings(standings.size(), LpStanding::Unknown)
{
    isOutdated = state.isReweighing();
    if (!state.run())
        return;
    takeLabeling(state);
    if (isOutdated)
        return;

    const Run& run = *state.run();
    energy = state.frame().upper;
    lowerBound = state.frame().lower;
    if (run.mends() && run.mended->result->energy <= energy) {
        energy = run.mended->result->energy;
        lowerBound = std::max(lowerBound, run.mended->result->lowerBound);
    }
    gap = energy < forbidden ? state.document().scene->shownGap(lowerBound, energy) : forbidden;
    takePartition(state);
    takeLp(state);
}

void Tally::takeLabeling(const ViewState& state)
{
    const Run& run = *state.run();
    if (state.frame().upper < forbidden) {
        labeling = state.alternative() ? withChanges(state.replay().labeling(), state.alternative()->changes)
                                       : state.replay().labeling();
    } else if (run.similar && run.similar->result->energy < forbidden) {
        // The picture would flicker without it.
        labeling = run.similar->result->labeling;
        isOutdated = true;
    }
    if (const auto& truth = state.document().truth; truth && !labeling.empty())
        wrong = truth->truth.wrongIn(state.document().model(), labeling);
}

void Tally::takePartition(const ViewState& state)
{
    const Frame& frame = state.frame();
    const Result* result = frame.kind == Frame::Kind::End && state.run()->result ? &*state.run()->result : nullptr;
    const bool wasStoppedAtOnce =
        result && result->iterations == 0 && result->rounds.empty() && wasCutShort(result->status);
    hasPartition = frame.kind != Frame::Kind::Start && !(frame.update && frame.iteration == 1) && !wasStoppedAtOnce
        && !(result && result->status == Status::Infeasible);
    if (!hasPartition)
        return;

    const Replay& replay = state.replay();
    for (int node = 0; node < sizeOf(standings); ++node)
        standings[node] = !replay.hard()[node] ? Standing::Decided
            : replay.bystanders()[node]        ? Standing::Bystander
                                               : Standing::InDoubt;
    for (const Fixing& fixing : fixingsOf(state))
        if (!fixing.excludes && standings[fixing.variable] == Standing::InDoubt)
            standings[fixing.variable] = Standing::Bystander;
    inDoubt = static_cast<int>(std::ranges::count(standings, Standing::InDoubt));
    bystanders = static_cast<int>(std::ranges::count(standings, Standing::Bystander));
}

void Tally::takeLp(const ViewState& state)
{
    const Explanation* explanation = state.explanation();
    const Run& run = *state.run();
    knowsLp = explanation && !explanation->attribution.margins.empty() && run.explained().result->energy < forbidden;
    if (!knowsLp)
        return;

    std::ranges::fill(lpStandings, LpStanding::Settled);
    for (const Region& region : explanation->regions) {
        for (const int node : region.nodes) {
            const bool isMended = run.mends() && standings[node] == Standing::Decided;
            lpStandings[node] = isMended ? LpStanding::Mended : LpStanding::Open;
            ++(isMended ? mended : open);
        }
    }
    const double explainedEnergy = run.explained().result->energy;
    const bool isTight = explanation->verdict == Verdict::Tight;
    lpBound = explanation->ladder[0].bound;
    isLpGapExact = run.isOptimal() && run.answer().result->energy == explainedEnergy
        && (isTight || explanation->lpValue > -forbidden);
    lpGap = isTight && isLpGapExact ? 0 : state.document().scene->shownGap(lpBound, explainedEnergy);
}

QString gapText(double gap)
{
    return theme::number(gap, 4);
}

QString lpGapText(const Tally& tally)
{
    return (tally.isLpGapExact || tally.lpGap == 0 ? "" : "≤ ") + gapText(tally.lpGap);
}

QColor colourOf(Standing standing)
{
    const std::array colours{theme::unknown(), theme::easy, theme::bystander, theme::hard};
    return colours.at(static_cast<std::size_t>(standing));
}

QString standingName(Standing standing)
{
    return std::array{"", "A", "B, taken along", "B, in doubt"}.at(static_cast<std::size_t>(standing));
}

const std::vector<Fixing>& fixingsOf(const ViewState& state)
{
    return state.run() ? state.run()->options.fixings : state.document().fixings;
}

const Conflict* shownConflict(const ViewState& state)
{
    return state.frame().kind == Frame::Kind::End && state.run()->conflict ? &*state.run()->conflict : nullptr;
}

} // namespace tightrope
