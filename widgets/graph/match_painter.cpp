#include "widgets/graph/match_painter.h"

#include "widgets/theme.h"

namespace tightrope
{
bool showsMatches(const ViewState& state)
{
    return state.showsMatches() && state.question() == Question::Answer && state.document().model().rightPoints
        && !state.document().scene->rightPositions.empty();
}

void paintMatches(QPainter& painter, const Projection& projection, const ViewState& state)
{
    if (!showsMatches(state))
        return;
    const Scene& scene = *state.document().scene;
    const RightPoints& points = *state.document().model().rightPoints;
    const double size = std::clamp(0.5 * projection.nodeRadius, 1.5, 5.0);
    painter.setPen(QPen(theme::withAlpha(theme::text(), projection.nodeRadius < 4 ? 90 : 170), 1));
    for (const QPointF& position : scene.rightPositions)
        drawMark(painter, Legend::Mark::Cross, projection.toPixels(position), size);
    for (int node = 0; node < sizeOf(state.tally().labeling); ++node) {
        const int point = points.of(node, state.tally().labeling[node]);
        if (point < 0)
            continue;
        const bool isSelected = node == state.selection().node;
        const QLineF line = projection.toPixels(QLineF(scene.positions[node], scene.rightPositions[point]));
        painter.setPen(isSelected ? QPen(theme::text(), 2.5) : QPen(theme::withAlpha(theme::good, 200), 1.2));
        painter.drawLine(line);
    }
    if (state.colouring() != Colouring::Errors)
        return;
    painter.setPen(QPen(theme::hard, 1.2, Qt::DashLine));
    for (const int node : state.tally().wrong)
        if (const Label label = state.document().truth->truth.labels[node]; label >= 0 && points.of(node, label) >= 0)
            painter.drawLine(
                projection.toPixels(QLineF(scene.positions[node], scene.rightPositions[points.of(node, label)])));
}

void addMatchesToLegend(Legend& legend, const ViewState& state)
{
    if (!showsMatches(state))
        return;
    legend.add(Legend::Mark::Cross, theme::text(), Qt::NoBrush, "right point");
    if (!state.tally().labeling.empty())
        legend.add(Legend::Mark::Line, QPen(theme::good, 1.5), Qt::NoBrush, "match");
    if (state.colouring() == Colouring::Errors && !state.tally().wrong.empty())
        legend.add(Legend::Mark::Line, QPen(theme::hard, 1.2, Qt::DashLine), Qt::NoBrush, "true match");
}

} // namespace tightrope
