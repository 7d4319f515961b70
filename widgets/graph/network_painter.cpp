#include "widgets/graph/network_painter.h"

#include "widgets/state/answer_story.h"
#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{

void paintArrowHead(QPainter& painter, const QLineF& line, double nodeRadius)
{
    const double length = std::clamp(0.9 * nodeRadius, 4.0, 10.0);
    if (line.length() < 2 * nodeRadius + length)
        return;
    const QPointF along = (line.p2() - line.p1()) / line.length();
    // Halfway, since the name beside a node would hide an arrow that arrives from that side.
    const QPointF tip = line.center() + 0.5 * length * along;
    const QPointF across = 0.4 * length * QPointF(-along.y(), along.x());
    painter.setBrush(theme::withAlpha(painter.pen().color(), 255));
    painter.drawPolygon(QPolygonF({tip, tip - length * along + across, tip - length * along - across}));
}

void paintNetworkNames(QPainter& painter, const Projection& projection, const ViewState& state)
{
    /// A name is cut short only beyond this, since long names often begin alike.
    constexpr double longestName = 160;
    const Document& document = state.document();
    const Scene& scene = *document.scene;
    const double height = scene.spacing * projection.scale;
    painter.save();
    QFont font = painter.font();
    font.setPointSizeF(font.pointSizeF() * (height < 50 ? 0.75 : 1));
    painter.setFont(font);
    const QFontMetrics metrics = painter.fontMetrics();
    const Labeling& labeling = state.tally().labeling;
    const bool showsStates = !labeling.empty() && height > 1.8 * metrics.height();
    const std::vector<double> probabilities =
        state.question() == Question::Answer ? stateProbabilities(document, labeling) : std::vector<double>();
    for (int node = 0; height > metrics.height() && node < sizeOf(scene.positions); ++node) {
        const QPointF centre = projection.toPixels(scene.positions[node]);
        const double width = std::min(scene.roomForName[node] * projection.scale - projection.nodeRadius,
                                      projection.area.right() - centre.x())
            - projection.nodeRadius - 8;
        if (width < std::min<double>(longestName, metrics.horizontalAdvance(document.nodeName(node)) + 1)
            || !projection.area.contains(centre))
            continue;
        const auto write = [&](const QString& whole, double row, const QColor& colour) {
            const QString text = metrics.elidedText(whole, Qt::ElideRight, qRound(width));
            const QRectF box(centre + QPointF(projection.nodeRadius + 6, row * (metrics.height() - 2)),
                             QSizeF(metrics.horizontalAdvance(text) + 1, metrics.height() - 2));
            painter.fillRect(box, theme::withAlpha(theme::canvas(), 200));
            painter.setPen(colour);
            painter.drawText(box, Qt::AlignVCenter | Qt::TextDontClip, text);
        };
        write(document.nodeName(node), showsStates ? -1 : -0.5, theme::text());
        if (!showsStates)
            continue;
        const QString label = document.labelName(node, labeling[node]);
        const QString likely =
            probabilities.empty() ? label : label + " " + theme::number(100 * probabilities[node], 2) + "%";
        write(metrics.horizontalAdvance(likely) < width ? likely : label, 0, theme::good);
    }
    painter.restore();
}

} // namespace tightrope
