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
    return {"Partition", "Label", "Round joined B", "Labels left", "Margin", "Share of the gap"};
}

NodeColours::NodeColours(const ViewState& state)
    : colours(state.replay().hard().size(), theme::rule().rgb())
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
    } else if (colouring == Colouring::JoinedRound && state.run()) {
        const std::vector<int> rounds = state.replay().joinedRounds(state.run()->trace);
        const int first = std::accumulate(rounds.begin(), rounds.end(), state.frame().round, [](int least, int round) {
            return round < 0 ? least : std::min(least, round);
        });
        colourValues({rounds.begin(), rounds.end()}, first, state.frame().round, false);
    } else if (colouring >= Colouring::Margin && explanation && !explanation->attribution.margins.empty()) {
        const auto& values =
            colouring == Colouring::Margin ? explanation->attribution.margins : explanation->attribution.nodeGaps;
        title += " at the run's end";
        colourValues(values, 0, largestFinite(values), true);
    } else {
        title += ": known after a run";
    }
}

// On a picture, the labels show through as shades of A's blue.
void NodeColours::colourPartition(const ViewState& state)
{
    const Scene& scene = *state.document().scene;
    const bool shaded = scene.isPicture() && state.frame().upper < forbidden;
    std::vector<QRgb> byLabel(shaded ? scene.summary.maxLabels : 1, theme::easy.rgb());
    for (int label = 0; shaded && label < sizeOf(byLabel); ++label)
        byLabel[label] =
            QColor::fromHslF(
                theme::easy.hslHueF(), 0.9F,
                0.56F + 0.38F * static_cast<float>(label) / static_cast<float>(std::max(1, sizeOf(byLabel) - 1)))
                .rgb();
    const QRgb hard = theme::hard.rgb();
    for (int node = 0; node < sizeOf(colours); ++node)
        colours[node] = state.replay().hard()[node] ? hard : byLabel[shaded ? state.replay().labeling()[node] : 0];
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
