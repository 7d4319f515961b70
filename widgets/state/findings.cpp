#include "widgets/state/findings.h"

#include "core/analysis/cycle_words.h"
#include "widgets/rows_model.h"
#include "widgets/state/lp_story.h"
#include "widgets/theme.h"

#include <algorithm>
#include <map>

namespace tightrope
{
namespace
{

constexpr int maxRegionsListed = 2000;
constexpr int maxPartsListed = 500;
/// Of a region's overuses, and of its cycles, this many are in view, and the rest is folded away.
constexpr int leadingParts = 3;
/// In the place of a region, for a linear constraint. Those head the list.
constexpr int wholeModel = -2;

/// Takes the component's nodes out of `hard`.
std::vector<int> takeComponent(const Document& document, int first, Flags& hard)
{
    std::vector<int> nodes;
    if (std::exchange(hard[first], 0))
        nodes.push_back(first);
    for (int index = 0; index < sizeOf(nodes); ++index)
        for (const int factor : document.scene->factorsOf[nodes[index]])
            for (const int other : document.model().scope(factor))
                if (std::exchange(hard[other], 0))
                    nodes.push_back(other);
    return nodes;
}

/// Each search's time, shared equally among the nodes of its component.
std::vector<double> searchSeconds(const Document& document, const Trace& trace)
{
    std::vector<double> seconds(document.model().variableCount());
    // A component that is not searched again reports its old time.
    std::vector<double> counted(seconds.size());
    Replay replay(sizeOf(seconds));
    for (int index = 0; index < sizeOf(trace.frames); ++index) {
        if (trace.frames[index].kind != Frame::Kind::Check)
            continue;
        replay.seek(trace, trace.roundStart(index));
        Flags hard = replay.hard();
        for (const ComponentReport& part : trace.frames[index].components) {
            if (std::exchange(counted[part.firstNode], part.seconds) == part.seconds)
                continue;
            const std::vector<int> nodes = takeComponent(document, part.firstNode, hard);
            for (const int node : nodes)
                seconds[node] += part.seconds / sizeOf(nodes);
        }
    }
    return seconds;
}

Finding overuseFinding(const ViewState& state, int index)
{
    const Overuse& overuse = state.explanation()->overuses[index];
    QString name = QString::fromStdString(nameOveruse(state.document().model(), overuse));
    name[0] = name[0].toUpper();
    return {.selection = {.overuse = index},
            .title = overuse.factor < 0
                ? QString("%1 used %2×").arg(name, theme::number(overuse.use, 3))
                : QString("Sum %1, limit %2").arg(theme::number(overuse.use, 6), theme::number(overuse.limit, 6)),
            .gap = overuse.gain > 0 ? std::optional(overuse.gain) : std::nullopt,
            .isMended = state.run()->mends() && state.run()->options.addsCliques};
}

Finding cycleFinding(const ViewState& state, int index)
{
    const Cycle& cycle = state.explanation()->frustration.cycles[index];
    return {.selection = {.cycle = index},
            .title =
                QString("Cycle of %1 at %2").arg(cycle.nodes.size()).arg(state.document().nodeName(cycle.nodes[0])),
            .gap = cycle.gain,
            .isMended = hasAdded(*state.run(), cycle)};
}

} // namespace

std::vector<Finding> findingsOf(const ViewState& state)
{
    if (!state.tally().knowsLp)
        return {};
    const Explanation& explanation = *state.explanation();
    const std::vector<double> seconds = searchSeconds(state.document(), state.run()->explained().trace);
    std::vector<Finding> findings;
    std::vector<int> regionOfNodes(seconds.size(), -1);
    std::vector<int> regionOfCycles(explanation.frustration.cycles.size(), -1);
    for (int rank = 0; rank < std::min(maxRegionsListed, sizeOf(explanation.regions)); ++rank) {
        const Region& region = explanation.regions[rank];
        const QString title = causeTitle(region.cause) + ", " + theme::counted(sizeOf(region.nodes), "node");
        Finding& finding = findings.emplace_back(
            Finding{{.region = rank}, title, state.document().scene->shownGap(0, region.gap), 0.0, true});
        for (const int node : region.nodes) {
            regionOfNodes[node] = rank;
            *finding.seconds += seconds[node];
            finding.isMended = finding.isMended && state.tally().lpStandings[node] == LpStanding::Mended;
        }
        for (const int cycle : region.cycles)
            regionOfCycles[cycle] = rank;
    }

    std::vector<Finding> leading;
    const auto addParts = [&](const std::vector<int>& regions, const QString& kind, auto make) {
        std::map<int, std::vector<Finding>> parts;
        for (int index = 0; index < std::min(maxPartsListed, sizeOf(regions)); ++index) {
            parts[regions[index]].push_back(make(state, index));
            parts[regions[index]].back().selection.region = std::max(-1, regions[index]);
        }
        for (auto& [region, own] : parts) {
            std::vector<Finding>& list = region >= 0 ? findings[region].parts
                : region == wholeModel               ? leading
                                                     : findings;
            const auto rest = region == -1       ? own.begin()
                : sizeOf(own) > leadingParts + 1 ? own.begin() + leadingParts
                                                 : own.end();
            list.insert(list.end(), own.begin(), rest);
            if (rest != own.end())
                list.push_back({.selection = {},
                                .title = region == -1 ? theme::counted(sizeOf(own), kind) + " elsewhere"
                                                      : theme::counted(own.end() - rest, "more " + kind),
                                .parts = {rest, own.end()}});
        }
    };
    std::vector<int> regionOfOveruses(explanation.overuses.size());
    std::ranges::transform(explanation.overuses, regionOfOveruses.begin(), [&](const Overuse& overuse) {
        return overuse.factor >= 0 ? wholeModel : regionOfNodes[overuse.users[0].node];
    });
    addParts(regionOfOveruses, "overuse", overuseFinding);
    addParts(regionOfCycles, "cycle", cycleFinding);
    findings.insert(findings.begin(), leading.begin(), leading.end());
    return findings;
}

std::unique_ptr<QAbstractItemModel> regionsTable(const ViewState& state)
{
    std::vector<RowsModel::Row> rows;
    for (const Finding& finding : findingsOf(state)) {
        if (!finding.seconds)
            continue;
        const Region& region = state.explanation()->regions[finding.selection.region];
        rows.push_back({{QString::number(region.nodes.size())},
                        {gapText(region.gap), region.gap},
                        {millisecondsText(*finding.seconds), 1000 * *finding.seconds},
                        {causeTitle(region.cause)}});
    }
    return RowsModel::holding({"Nodes", "LP gap", "ms", "Cause"}, std::move(rows));
}

std::unique_ptr<QAbstractItemModel> cyclesTable(const ViewState& state)
{
    std::vector<RowsModel::Row> rows;
    for (const Cycle& cycle :
         state.explanation() ? std::span(state.explanation()->frustration.cycles) : std::span<const Cycle>())
        rows.push_back({{gapText(cycle.gain), cycle.gain},
                        {QString::number(cycle.nodes.size())},
                        {QString::fromStdString(describePath(state.document().model(), cycle))}});
    return RowsModel::holding({"Gain", "Edges", "Wishes"}, std::move(rows));
}

QString millisecondsText(double seconds)
{
    return seconds == 0 ? "0" : seconds < 1e-4 ? "<0.1" : QString::number(1000 * seconds, 'f', seconds < 0.1 ? 1 : 0);
}

std::optional<Mend> mendOfFinding(const ViewState& state)
{
    const Selection& chosen = state.selection();
    if (!state.tally().knowsLp)
        return std::nullopt;
    const Run& run = *state.run();
    const Explanation& explanation = *run.explanation;
    Mend mend{.addsConstraints = chosen.overuse >= 0};
    if (chosen.cycle >= 0) {
        mend.cycles = {chosen.cycle};
    } else if (chosen.overuse < 0 && chosen.region >= 0) {
        const Region& region = explanation.regions[chosen.region];
        mend.cycles = region.cycles;
        mend.addsConstraints = std::ranges::any_of(explanation.overuses, [&region](const Overuse& overuse) {
            return overuse.factor >= 0 || std::ranges::binary_search(region.nodes, overuse.users[0].node);
        });
    }
    std::erase_if(mend.cycles, [&](int cycle) { return hasAdded(run, explanation.frustration.cycles[cycle]); });
    mend.addsConstraints = mend.addsConstraints && !(run.mends() && run.options.addsCliques);
    return mend.addsConstraints || !mend.cycles.empty() ? std::optional(mend) : std::nullopt;
}

std::vector<int> nodesOfFinding(const ViewState& state)
{
    const Selection& chosen = state.selection();
    if (chosen.cycle >= 0)
        return state.explanation()->frustration.cycles[chosen.cycle].nodes;
    if (chosen.overuse < 0)
        return chosen.region >= 0 ? state.explanation()->regions[chosen.region].nodes : std::vector<int>();
    std::vector<int> nodes;
    for (const Overuse::User& user : state.explanation()->overuses[chosen.overuse].users)
        nodes.push_back(user.node);
    return nodes;
}

} // namespace tightrope
