#include "widgets/graph/node_colours.h"

#include "widgets/state/answer_story.h"
#include "widgets/theme.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tightrope
{
namespace
{

constexpr int rampShades = 256;
/// More labels than this get a ramp in the place of colours of their own.
constexpr int maxDistinctLabels = 6;

double largestFinite(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0,
                           [](double most, double value) { return value < forbidden ? std::max(most, value) : most; });
}

/// A colour for a node. On a picture, its label shows through as a shade.
class Shades
{
public:
    Shades(const ViewState& state, const QColor& base, float darkest, float lightest)
        : m_labeling(state.tally().labeling.empty() ? state.document().scene->unaryLabels : state.tally().labeling)
    {
        const Scene& scene = *state.document().scene;
        const int labels = scene.isPicture() ? scene.summary.maxLabels : 1;
        for (int label = 0; label < labels; ++label) {
            const float lightness =
                std::lerp(darkest, lightest, static_cast<float>(label) / static_cast<float>(std::max(1, labels - 1)));
            m_shades.push_back(labels == 1
                                   ? base.rgb()
                                   : QColor::fromHslF(base.hslHueF(), 0.9F * base.hslSaturationF(), lightness).rgb());
        }
    }

    QRgb operator()(int node) const { return m_shades[m_shades.size() > 1 ? m_labeling[node] : 0]; }

private:
    const Labeling& m_labeling;
    std::vector<QRgb> m_shades;
};

/// For what is not the subject of a colouring.
Shades quietShades(const ViewState& state)
{
    return theme::isDark() ? Shades(state, theme::unknown(), 0.2F, 0.55F)
                           : Shades(state, theme::unknown(), 0.55F, 0.95F);
}

} // namespace

QStringList colouringNames()
{
    return {"Partition",           "Label",        "Round joined B", "Labels in play", "Margin in the LP",
            "Share of the LP gap", "Exact margin", "Errors"};
}

NodeColours::NodeColours(const ViewState& state)
    : colours(state.replay().hard().size(), theme::rule().rgb())
{
    const Colouring colouring = state.colouring();
    const QString title = colouringNames()[static_cast<int>(colouring)];
    if (colouring == Colouring::Partition) {
        colourPartition(state);
    } else if (colouring == Colouring::Gap) {
        colourGap(state);
    } else if (colouring == Colouring::Label) {
        colourLabels(state);
    } else if (colouring == Colouring::Errors) {
        colourErrors(state);
    } else if (colouring == Colouring::ExactMargin) {
        colourMargins(state);
    } else if (colouring == Colouring::LabelCount) {
        const std::vector<int>& counts = labelsInPlay(state.document(), state.frame());
        colourValues(title, {counts.begin(), counts.end()}, 1, state.document().scene->summary.maxLabels, true);
    } else if (colouring == Colouring::JoinedRound && state.run()) {
        const std::vector<int> rounds = state.replay().joinedRounds(state.run()->trace);
        const int first = std::accumulate(rounds.begin(), rounds.end(), state.frame().round, [](int least, int round) {
            return round < 0 ? least : std::min(least, round);
        });
        colourValues(title, {rounds.begin(), rounds.end()}, first, state.frame().round, false);
        standingOut = flaggedIndices(state.replay().hard());
    } else if (colouring == Colouring::Margin && state.tally().knowsLp) {
        const std::vector<double>& margins = state.explanation()->attribution.margins;
        colourValues(title, margins, 0, largestFinite(margins), true);
    } else {
        legend.addText(title + ": known after a run");
    }
    if (const Conflict* conflict = shownConflict(state))
        for (const int node : conflict->variables)
            colours[node] = theme::violated.rgb();
}

void NodeColours::addKey(const QColor& colour, const QString& text, int count)
{
    if (count > 0)
        legend.add(Legend::Mark::Dot, Qt::NoPen, colour, QString("%1 (%2)").arg(text).arg(count));
}

// The red of a node in doubt stays pure, so that one pixel stands out.
void NodeColours::colourPartition(const ViewState& state)
{
    const Tally& tally = state.tally();
    const std::array shades{Shades(state, theme::unknown(), 0.25F, 0.92F), Shades(state, theme::easy, 0.56F, 0.92F),
                            Shades(state, theme::bystander, 0.7F, 0.92F)};
    for (int node = 0; node < sizeOf(colours); ++node) {
        const bool isInDoubt = tally.standings[node] == Standing::InDoubt;
        colours[node] =
            isInDoubt ? theme::hard.rgb() : shades.at(static_cast<std::size_t>(tally.standings[node]))(node);
        if (isInDoubt)
            standingOut.push_back(node);
    }
    if (!tally.hasPartition) {
        if (state.frame().kind == Frame::Kind::Start && !colours.empty())
            legend.add(Legend::Mark::Dot, Qt::NoPen, theme::unknown(),
                       state.document().scene->isPicture() && tally.labeling.empty()
                           ? "not solved yet: each node's best label by its own costs"
                           : "not solved yet");
        return;
    }
    const bool mayChange = state.frame().kind != Frame::Kind::End;
    addKey(theme::easy, mayChange ? "A, for now" : "A, needs no search", tally.inA());
    addKey(theme::hard, standingName(Standing::InDoubt), tally.inDoubt);
    addKey(theme::bystander, standingName(Standing::Bystander), tally.bystanders);
}

void NodeColours::colourGap(const ViewState& state)
{
    const Tally& tally = state.tally();
    const Shades quiet = quietShades(state);
    for (int node = 0; node < sizeOf(colours); ++node)
        colours[node] = quiet(node);
    if (!tally.knowsLp) {
        if (!shownConflict(state))
            legend.addText(state.run() && state.run()->result && !state.run()->isExplained
                               ? "Solving the LP…"
                               : "The LP's gap is known after a run");
        return;
    }

    const std::vector<double>& gaps = state.explanation()->attribution.nodeGaps;
    const double most = tally.lpGap > 0 ? largestFinite(gaps) : 0;
    for (int node = 0; node < sizeOf(colours); ++node) {
        if (tally.lpStandings[node] == LpStanding::Settled)
            continue;
        colours[node] =
            (tally.lpStandings[node] == LpStanding::Mended ? theme::mended
                                                           : theme::heat(most > 0 ? std::sqrt(gaps[node] / most) : 0))
                .rgb();
        standingOut.push_back(node);
    }
    std::ranges::stable_sort(standingOut, {}, [&gaps](int node) { return gaps[node]; });
    addKey(theme::unknown(), "settled by the LP", tally.settled());
    addKey(theme::mended, "mended", tally.mended);
    if (most > 0 && tally.open > 0)
        legend.addRamp(QString("open (%1), share of the LP gap").arg(tally.open), "0", theme::heat,
                       theme::percent(most / state.explanation()->attribution.gap));
    else
        addKey(theme::heat(0), "open, with no LP gap", tally.open);
}

void NodeColours::colourLabels(const ViewState& state)
{
    const Document& document = state.document();
    const Model& model = document.model();
    const Labeling& labeling = state.tally().labeling;
    const int labels = document.scene->summary.maxLabels;
    if (document.labelsAreGreys)
        return colourGreys(labeling.empty() ? document.scene->unaryLabels : labeling, labels);
    if (document.painting)
        return colourSegments(state);
    if (labeling.empty()) {
        const Labeling& unary = document.scene->unaryLabels;
        if (unary.empty())
            return legend.addText("No labeling yet");
        return colourValues("Best label by each node's own costs", {unary.begin(), unary.end()}, 0, labels - 1, false);
    }
    if (const std::vector<double> probabilities = stateProbabilities(document, labeling); !probabilities.empty())
        return colourValues("Probability of the state, given the parents'", probabilities, 0, 1, false);
    if (document.scene->board) {
        std::ranges::fill(colours, theme::canvas().rgb());
        return;
    }

    if (model.rightPoints) {
        for (int node = 0; node < sizeOf(colours); ++node) {
            const bool isMatched = model.rightPoints->of(node, labeling[node]) >= 0;
            colours[node] = (isMatched ? theme::good : theme::primal).rgb();
            if (!isMatched)
                standingOut.push_back(node);
        }
        addKey(theme::good, "matched", sizeOf(colours) - sizeOf(standingOut));
        return addKey(theme::primal, "unmatched", sizeOf(standingOut));
    }
    const bool areAlike = document.scene->summary.minLabels == labels
        && std::ranges::adjacent_find(model.labelNames, std::not_equal_to<>()) == model.labelNames.end();
    if (labels > maxDistinctLabels || !areAlike)
        return colourValues(model.labelNames.empty() ? "Label" : "Label's position", {labeling.begin(), labeling.end()},
                            0, labels - 1, false);
    for (int node = 0; node < sizeOf(colours); ++node)
        colours[node] = theme::series(labeling[node]).rgb();
    for (Label label = 0; label < labels; ++label)
        addKey(theme::series(label), (model.labelNames.empty() ? "label " : "") + document.labelName(0, label),
               static_cast<int>(std::ranges::count(labeling, label)));
}

void NodeColours::colourGreys(const Labeling& labeling, int labels)
{
    const Legend::Ramp grey = [](double share) { return QColor::fromHsvF(0, 0, static_cast<float>(share)); };
    for (int node = 0; node < sizeOf(labeling); ++node)
        colours[node] = grey(1.0 * labeling[node] / (labels - 1)).rgb();
    legend.addRamp("Label", "0", grey, QString::number(labels - 1));
}

// The object is left clear, for the photograph. While a stroke is being solved, the picture must not flicker.
void NodeColours::colourSegments(const ViewState& state)
{
    const Run* run = state.run().get();
    const bool showsEarlier = run && !run->result && run->similar;
    const Labeling& labeling = showsEarlier ? run->similar->result->labeling : state.tally().labeling;
    const std::vector<Label>& strokes = state.document().painting->labels;
    const bool isBlank = std::ranges::find(strokes, 1) == strokes.end();
    std::ranges::fill(colours, qRgba(0, 0, 0, 0));
    if (isBlank || labeling.empty())
        return legend.addText("No object yet");
    for (int node = 0; node < sizeOf(labeling); ++node)
        if (labeling[node] == 0)
            colours[node] = theme::series(0).rgb();
    const auto inObject = static_cast<int>(std::ranges::count(labeling, 1));
    addKey(theme::series(0), "label 0, background", sizeOf(labeling) - inObject);
    legend.addText(QString("Left clear: label 1, object (%1)").arg(inObject));
}

// On a picture, what is not wrong is left clear, for the photograph.
void NodeColours::colourErrors(const ViewState& state)
{
    const Document& document = state.document();
    const Tally& tally = state.tally();
    if (!document.truth || tally.labeling.empty())
        return legend.addText(document.truth ? "No labeling yet" : "Errors: load a truth to see them");

    const Truth& truth = document.truth->truth;
    const bool isPicture = document.scene->isPicture();
    const Shades quiet = quietShades(state);
    for (int node = 0; node < sizeOf(colours); ++node)
        colours[node] = !document.photograph.isNull() ? qRgba(0, 0, 0, 0)
            : !isPicture && truth.labels[node] >= 0   ? theme::good.rgb()
                                                      : quiet(node);
    // Disparities and the like have an order, and missing by one step is the smaller fault.
    const bool hasOrder = isPicture && document.scene->summary.maxLabels > maxDistinctLabels;
    int near = 0;
    for (const int node : tally.wrong) {
        const bool isNear =
            hasOrder && truth.labels[node] >= 0 && std::abs(truth.labels[node] - tally.labeling[node]) == 1;
        colours[node] = (isNear ? theme::heat(0) : theme::hard).rgb();
        near += isNear ? 1 : 0;
    }
    if (!isPicture) {
        standingOut = tally.wrong;
        addKey(theme::good, "as in the truth", truth.knownCount() - sizeOf(tally.wrong));
    }
    addKey(theme::heat(0), "wrong by one label", near);
    addKey(theme::hard, near > 0 ? "wrong by more" : "wrong", sizeOf(tally.wrong) - near);
    if (isPicture)
        legend.addText(tally.wrong.empty() ? "No pixel is wrong" : "grey: right, or not in the truth");
    else
        addKey(theme::unknown(), "not in the truth", sizeOf(colours) - truth.knownCount());
}

void NodeColours::colourMargins(const ViewState& state)
{
    if (!state.run() || !state.run()->isOptimal() || state.isReweighing())
        return legend.addText("Exact margin: known once a run has proved the optimum");
    const std::vector<Margin>& margins = state.run()->margins;
    std::vector<double> values(colours.size(), -1);
    for (int node = 0; node < sizeOf(margins); ++node)
        values[node] = margins[node].isProved() ? margins[node].lower : -1;
    colourValues("Exact margin", values, 0, largestFinite(values), true);
    addKey(theme::rule(), "not known yet", static_cast<int>(std::ranges::count(values, -1)));
}

/// A value below zero has no colour. A skewed ramp spends its range on the small values, where most of them are.
void NodeColours::colourValues(const QString& title, const std::vector<double>& values, double lowest, double highest,
                               bool skewed)
{
    legend.addRamp(title, theme::number(lowest, 3), theme::ramp, theme::number(highest, 3));
    std::array<QRgb, rampShades> ramp{};
    for (int shade = 0; shade < rampShades; ++shade)
        ramp[shade] = theme::ramp(shade / (rampShades - 1.0)).rgb();
    for (int node = 0; node < sizeOf(colours); ++node) {
        const double position = std::clamp((values[node] - lowest) / std::max(highest - lowest, 1e-9), 0.0, 1.0);
        if (values[node] >= 0)
            colours[node] = ramp[static_cast<int>((rampShades - 1) * (skewed ? std::sqrt(position) : position))];
    }
}

} // namespace tightrope
