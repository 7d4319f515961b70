#include "widgets/graph/node_colours.h"

#include "widgets/theme.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace tightrope
{
namespace
{

constexpr int shades = 256;

double largestFinite(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0,
                           [](double most, double value) { return value < forbidden ? std::max(most, value) : most; });
}

} // namespace

QStringList colouringNames()
{
    return {"Partition",           "Label",       "Round joined B", "Labels left", "Margin in the LP",
            "Share of the LP gap", "Exact margin"};
}

NodeColours::NodeColours(const ViewState& state)
    : standings(standingsOf(state))
    , colours(state.replay().hard().size(), theme::rule().rgb())
{
    const Colouring colouring = state.colouring();
    const Explanation* explanation = state.explanation();
    const ModelSummary& summary = state.document().scene->summary;
    marksHard = colouring == Colouring::Partition || colouring == Colouring::JoinedRound;
    if (colouring == Colouring::Partition) {
        colourPartition(state);
        return;
    }
    title = colouringNames()[static_cast<int>(colouring)];
    if (colouring == Colouring::LabelCount) {
        std::vector<double> counts(state.document().model().labelCounts().begin(),
                                   state.document().model().labelCounts().end());
        if (state.frame().kind >= Frame::Kind::Search)
            for (const auto& [node, label] : state.run()->trace.removedLabels)
                --counts[node];
        colourValues(counts, 1, summary.maxLabels, false);
    } else if (colouring == Colouring::Label && state.frame().upper < forbidden) {
        colourValues({state.replay().labeling().begin(), state.replay().labeling().end()}, 0, summary.maxLabels - 1,
                     false);
        // Names can be numbers too, and other ones.
        if (!state.document().model().labelNames.empty()) {
            low = "first";
            high = "last";
        }
    } else if (const Labeling& unary = state.document().scene->unaryLabels;
               colouring == Colouring::Label && !unary.empty()) {
        title = "Best label by each node's own costs";
        colourValues({unary.begin(), unary.end()}, 0, summary.maxLabels - 1, false);
    } else if (colouring == Colouring::JoinedRound && state.run()) {
        const std::vector<int> rounds = state.replay().joinedRounds(state.run()->trace);
        const int first = std::accumulate(rounds.begin(), rounds.end(), state.frame().round, [](int least, int round) {
            return round < 0 ? least : std::min(least, round);
        });
        colourValues({rounds.begin(), rounds.end()}, first, state.frame().round, false);
    } else if (colouring == Colouring::ExactMargin) {
        if (state.run() && state.run()->isOptimal())
            colourMargins(state.run()->margins);
        else
            title += ": known once a run has proved the optimum";
    } else if (colouring >= Colouring::Margin && explanation && !explanation->attribution.margins.empty()) {
        const auto& values =
            colouring == Colouring::Margin ? explanation->attribution.margins : explanation->attribution.nodeGaps;
        title += " at the run's end";
        colourValues(values, 0, largestFinite(values), true);
    } else {
        title += ": known after a run";
    }
}

// On a picture, the labels show through as shades. The red of a node in doubt stays pure, so that one pixel stands out.
void NodeColours::colourPartition(const ViewState& state)
{
    const Scene& scene = *state.document().scene;
    const int labels = scene.isPicture() ? scene.summary.maxLabels : 1;
    std::array<std::vector<QRgb>, 5> shades;
    for (const Standing standing :
         {Standing::Unknown, Standing::Decided, Standing::Mended, Standing::Bystander, Standing::InDoubt}) {
        const QColor base = colourOf(standing);
        const float darkest = standing == Standing::Unknown ? 0.25F
            : standing == Standing::Mended                  ? 0.36F
            : standing == Standing::Decided                 ? 0.56F
                                                            : 0.7F;
        for (int label = 0; label < labels; ++label) {
            const float lightness = std::lerp(darkest, standing == Standing::Mended ? 0.54F : 0.92F,
                                              static_cast<float>(label) / static_cast<float>(std::max(1, labels - 1)));
            shades.at(static_cast<std::size_t>(standing))
                .push_back(labels == 1 || standing == Standing::InDoubt
                               ? base.rgb()
                               : QColor::fromHslF(base.hslHueF(), 0.9F * base.hslSaturationF(), lightness).rgb());
        }
    }
    const bool isSolved = state.frame().upper < forbidden;
    const Labeling& labeling = isSolved ? state.replay().labeling() : scene.unaryLabels;
    for (int node = 0; node < sizeOf(colours); ++node)
        colours[node] = shades.at(static_cast<std::size_t>(standings[node]))[labels > 1 ? labeling[node] : 0];
    if (const Conflict* conflict = shownConflict(state))
        for (const int node : conflict->variables)
            colours[node] = theme::violated.rgb();
}

void NodeColours::addTo(Legend& legend, const ViewState& state) const
{
    if (!title.isEmpty()) {
        legend.addText(title, 12);
        if (!low.isEmpty())
            legend.addRamp(low, high);
        return;
    }
    const auto add = [&](Standing standing, const QString& text) {
        if (const auto count = std::ranges::count(standings, standing); count > 0)
            legend.add(Legend::Mark::Dot, Qt::NoPen, colourOf(standing),
                       standing < Standing::Mended ? text : QString("%1 (%2)").arg(text).arg(count));
    };
    bool doubtsAreInB = true;
    for (int node = 0; node < sizeOf(standings); ++node)
        doubtsAreInB = doubtsAreInB && (standings[node] != Standing::InDoubt || state.replay().hard()[node]);
    if (state.frame().kind == Frame::Kind::Start)
        add(Standing::Unknown,
            state.document().scene->isPicture() ? "not solved yet: each node's best label by its own costs"
                                                : "not solved yet");
    add(Standing::Decided,
        state.frame().kind == Frame::Kind::Tightening ? "A: decided by the LP with cycles" : "A: decided by the LP");
    add(Standing::Mended, "A: mended by cycles");
    add(Standing::InDoubt, doubtsAreInB ? "B: in doubt" : "in doubt");
    add(Standing::Bystander, "B: searched anyway");
}

void NodeColours::colourMargins(const std::vector<Margin>& margins)
{
    std::vector<double> values(colours.size(), -1);
    for (int node = 0; node < sizeOf(margins); ++node)
        values[node] = margins[node].isProved() ? margins[node].lower : -1;
    if (const auto open = std::ranges::count(values, -1); open > 0)
        title += QString(" (%1 grey: not known yet)").arg(open);
    colourValues(values, 0, largestFinite(values), true);
}

/// A value below zero has no colour. A skewed ramp spends its range on the small values, where most of them are.
void NodeColours::colourValues(const std::vector<double>& values, double lowest, double highest, bool skewed)
{
    low = theme::number(lowest, 3);
    high = theme::number(highest, 3);
    std::array<QRgb, shades> ramp{};
    for (int shade = 0; shade < shades; ++shade)
        ramp[shade] = theme::ramp(shade / (shades - 1.0)).rgb();
    for (int node = 0; node < sizeOf(colours); ++node) {
        const double position = std::clamp((values[node] - lowest) / std::max(highest - lowest, 1e-9), 0.0, 1.0);
        if (values[node] >= 0)
            colours[node] = ramp[static_cast<int>((shades - 1) * (skewed ? std::sqrt(position) : position))];
    }
}

} // namespace tightrope
