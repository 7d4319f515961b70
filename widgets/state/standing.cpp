#include "widgets/state/standing.h"

#include "widgets/theme.h"

namespace tightrope
{

bool hasPartition(const Frame& frame)
{
    return frame.kind != Frame::Kind::Start && !(frame.update && frame.iteration == 1);
}

std::vector<Standing> standingsOf(const ViewState& state)
{
    const Replay& replay = state.replay();
    std::vector<Standing> standings(replay.hard().size(), Standing::Unknown);
    const Result* result =
        state.frame().kind == Frame::Kind::End && state.run()->result ? &*state.run()->result : nullptr;
    const bool wasStoppedAtOnce =
        result && result->iterations == 0 && result->rounds.empty() && wasCutShort(result->status);
    if (!hasPartition(state.frame()) || wasStoppedAtOnce || (result && result->status == Status::Infeasible))
        return standings;
    const bool hasRegions = result && state.explanation() && !state.explanation()->attribution.margins.empty();
    const bool usesCycles = result && state.run()->usesCycles();
    for (int node = 0; node < sizeOf(standings); ++node) {
        if (!replay.hard()[node] || (hasRegions && result->rounds.empty() && !usesCycles))
            standings[node] = Standing::Decided;
        else if (usesCycles && result->rounds.empty())
            standings[node] = Standing::InDoubt;
        else
            standings[node] = hasRegions || replay.bystanders()[node] ? Standing::Bystander : Standing::InDoubt;
    }
    for (const Fixing& fixing : fixingsOf(state))
        if (!fixing.excludes && standings[fixing.variable] == Standing::InDoubt)
            standings[fixing.variable] =
                state.frame().kind < Frame::Kind::Search ? Standing::Decided : Standing::Bystander;
    if (hasRegions)
        for (const Region& region : state.explanation()->regions)
            for (const int node : region.nodes)
                standings[node] = usesCycles && !replay.hard()[node] ? Standing::Mended : Standing::InDoubt;
    return standings;
}

QColor colourOf(Standing standing)
{
    const std::array colours{QColor(theme::isDark() ? 0x6B727B : 0xB9BFC7), theme::easy, theme::mended,
                             theme::bystander, theme::hard};
    return colours.at(static_cast<std::size_t>(standing));
}

QString standingName(Standing standing)
{
    return std::array{"", "decided", "mended", "searched", "in doubt"}.at(static_cast<std::size_t>(standing));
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
