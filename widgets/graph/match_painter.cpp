#include "widgets/graph/match_painter.h"

#include "widgets/theme.h"

namespace tightrope
{
namespace
{

bool areShown(const ViewState& state)
{
    return state.showsMatches() && state.document().model().rightPoints
        && !state.document().scene->rightPositions.empty();
}

} // namespace

void paintMatches(QPainter& painter, const Projection& projection, const ViewState& state)
{
    if (!areShown(state))
        return;
    const Scene& scene = *state.document().scene;
    const RightPoints& points = *state.document().model().rightPoints;
    const double size = std::clamp(0.5 * projection.nodeRadius, 1.5, 5.0);
    painter.setPen(QPen(theme::withAlpha(theme::text(), projection.nodeRadius < 4 ? 90 : 170), 1));
    for (const QPointF& position : scene.rightPositions)
        drawMark(painter, Legend::Mark::Cross, projection.toPixels(position), size);
    for (int node = 0; state.frame().upper < forbidden && node < sizeOf(scene.positions); ++node) {
        const int point = points.of(node, state.replay().labeling()[node]);
        if (point < 0)
            continue;
        const bool isSelected = node == state.selection().node;
        const QLineF line = projection.toPixels(QLineF(scene.positions[node], scene.rightPositions[point]));
        painter.setPen(isSelected ? QPen(theme::text(), 2.5) : QPen(theme::withAlpha(theme::good, 200), 1.2));
        painter.drawLine(line);
    }
}

void addMatchesToLegend(Legend& legend, const ViewState& state)
{
    if (!areShown(state))
        return;
    legend.add(Legend::Mark::Cross, theme::text(), Qt::NoBrush, "right point");
    if (state.frame().upper < forbidden)
        legend.add(Legend::Mark::Line, QPen(theme::good, 1.5), Qt::NoBrush, "match");
}

} // namespace tightrope
