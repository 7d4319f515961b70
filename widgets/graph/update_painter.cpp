#include "widgets/graph/update_painter.h"

#include "widgets/graph/cost_painter.h"
#include "widgets/state/step_story.h"
#include "widgets/theme.h"

namespace tightrope
{

namespace
{

/// More arrows than this carry no numbers.
constexpr int maxNumberedArrows = 6;
constexpr double headLength = 12;

void paintArrow(QPainter& painter, const QLineF& line)
{
    const QPointF along = headLength * (line.p2() - line.p1()) / line.length();
    const QPointF across = 0.5 * QPointF(-along.y(), along.x());
    painter.setPen(QPen(theme::primal, 3.5, Qt::SolidLine, Qt::FlatCap));
    painter.drawLine(line.p1(), line.p2() - 0.9 * along);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme::primal);
    painter.drawPolygon(QPolygonF({line.p2(), line.p2() - along + across, line.p2() - along - across}));
}

} // namespace

void paintUpdate(QPainter& painter, const Projection& projection, const Scene& scene, const NodeUpdate& update)
{
    painter.save();
    QFont font = painter.font();
    font.setBold(true);
    painter.setFont(font);
    const double line = painter.fontMetrics().height();
    const QPointF centre = projection.toPixels(scene.positions[update.node]);
    for (const NodeUpdate::Transfer& transfer : update.transfers) {
        const QLineF edge(centre, projection.toPixels(scene.centreOf(transfer.others)));
        if (edge.length() < 2 * headLength)
            continue;
        QPointF side = QPointF(edge.dy(), -edge.dx()) / edge.length();
        side *= side.y() > 1e-6 || (side.y() > -1e-6 && side.x() < 0) ? -1 : 1;
        const QLineF outward =
            QLineF(edge.pointAt(0.2), edge.pointAt(0.62)).translated((projection.nodeRadius + 4) * side);
        paintArrow(painter, transfer.isInward ? QLineF(outward.p2(), outward.p1()) : outward);
        const QString text = amountsText(transfer);
        const QPointF gap(side.x() * (0.5 * painter.fontMetrics().horizontalAdvance(text) + 9), side.y() * line);
        if (sizeOf(update.transfers) <= maxNumberedArrows)
            paintTag(painter, outward.center() + gap, text, theme::primal);
    }
    if (update.gain > 0)
        paintTag(painter, centre + QPointF(0, projection.nodeRadius + 1.3 * line),
                 "bound +" + theme::number(update.gain, 3), theme::dual);
    painter.restore();
}

} // namespace tightrope
