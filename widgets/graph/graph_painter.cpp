#include "widgets/graph/graph_painter.h"

#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// More marks than this would be a smear, and slow.
constexpr int maxFactorsDrawn = 4000;
constexpr int maxDenseFactorsDrawn = 400;
constexpr int maxMarks = 20'000;
constexpr int maxSmoothNodes = 4000;
constexpr double minSpeckPixels = 3;

QPolygonF diamond(QPointF centre, double radius)
{
    return QPolygonF({centre + QPointF(radius, 0), centre + QPointF(0, radius), centre - QPointF(radius, 0),
                      centre - QPointF(0, radius)});
}

QRectF square(QPointF centre, double side)
{
    return {centre.x() - side / 2, centre.y() - side / 2, side, side};
}

} // namespace

Projection::Projection(const Scene& scene, const Viewport& viewport, const QRectF& area)
    : area(area)
{
    const double margin = scene.isPicture() ? 8 : 24;
    const double fit = std::min(std::max(area.width() - margin, 1.0) / scene.bounds.width(),
                                std::max(area.height() - margin, 1.0) / scene.bounds.height());
    scale = viewport.zoom * std::min(fit, 170 / scene.spacing);
    origin = area.center() - scale * (scene.bounds.center() + viewport.offset);
    nodeRadius = scene.isPicture() ? std::max(2.0, 0.6 * scale)
                                   : std::clamp((scene.isDense() ? 0.42 : 0.3) * scene.spacing * scale,
                                                scene.positions.size() > maxSmoothNodes ? 1.2 : 2.8, 15.0);
}

GraphPainter::GraphPainter(const ViewState& state)
    : m_state(state)
    , m_model(state.document().model())
    , m_scene(*state.document().scene)
    , m_colours(state)
    , m_hard(flaggedIndices(state.replay().hard()))
    , m_joined(m_model.variableCount())
{
    const Frame& frame = state.frame();
    if (frame.kind == Frame::Kind::Search || frame.kind == Frame::Kind::Check) {
        const auto& frames = state.run()->trace.frames;
        const int search = state.replay().frame() - (frame.kind == Frame::Kind::Check ? 1 : 0);
        m_anyJoined = search > 0 && frames[search - 1].kind == Frame::Kind::Check;
        for (const int node : m_anyJoined ? frames[search].flipped : std::vector<int>())
            m_joined[node] = true;
    }
    if (m_scene.isPicture())
        m_picture = QImage(reinterpret_cast<const uchar*>(m_colours.colours.data()), m_scene.gridWidth,
                           m_model.variableCount() / m_scene.gridWidth, QImage::Format_RGB32)
                        .copy();
}

std::vector<int> GraphPainter::visibleFactors(const Projection& projection) const
{
    const int selected = m_state.selection().node;
    std::vector<int> own = selected >= 0 ? m_scene.factorsOf[selected] : std::vector<int>();
    if (m_scene.isPicture())
        return projection.scale > 12 ? own : std::vector<int>();
    // A dense graph shows its factors once few of its nodes are in view.
    const auto isInView = [&](int node) {
        return projection.area.contains(projection.toPixels(m_scene.positions[node]));
    };
    std::vector<int> factors;
    for (int node = 0; node < m_model.variableCount(); ++node) {
        if (!isInView(node))
            continue;
        for (const int factor : m_scene.factorsOf[node]) {
            const auto scope = m_model.scope(factor);
            if (*std::find_if(scope.begin(), scope.end(), isInView) == node
                && (!m_scene.isDense() || std::all_of(scope.begin(), scope.end(), isInView)))
                factors.push_back(factor);
        }
        if (sizeOf(factors) > (m_scene.isDense() ? maxDenseFactorsDrawn : maxFactorsDrawn))
            return own;
    }
    return factors;
}

void GraphPainter::paint(QPainter& painter, const Projection& projection, int hoveredNode) const
{
    painter.save();
    painter.setClipRect(projection.area);
    if (m_scene.isPicture())
        paintPicture(painter, projection);
    painter.setRenderHint(QPainter::Antialiasing);
    const auto paintFactors = [&](const std::vector<int>& factors, const QColor& colour, double width) {
        painter.setPen(QPen(colour, width));
        painter.setBrush(theme::mutedText());
        for (const int factor : factors)
            paintFactor(painter, projection, m_model.scope(factor));
    };
    const std::vector<int> factors = visibleFactors(projection);
    paintFactors(factors, theme::withAlpha(theme::mutedText(), factors.size() > 150 ? 60 : 150),
                 factors.size() > 150 ? 1 : 1.5);
    for (const int node : {m_state.selection().node, hoveredNode})
        if (node >= 0 && !m_scene.isPicture())
            paintFactors(m_scene.factorsOf[node], theme::withAlpha(theme::text(), m_scene.isDense() ? 50 : 160), 1);
    if (m_state.selection().factor >= 0)
        paintFactors({m_state.selection().factor}, theme::text(), 3);

    const auto& violations = m_state.frame().violations;
    const bool few = violations.size() < 60;
    painter.setPen(
        QPen(theme::withAlpha(theme::violated, few ? 255 : 150), few ? 2.5 : 1, few ? Qt::DashLine : Qt::SolidLine));
    painter.setBrush(theme::violated);
    for (const auto& scope : std::span(violations).first(std::min(sizeOf(violations), maxFactorsDrawn / 4))) {
        if (scope.size() > 1 && !(m_scene.isPicture() && projection.scale < 4))
            paintFactor(painter, projection, scope);
        else if (!scope.empty())
            painter.fillRect(
                square(projection.toPixels(m_scene.positions[scope.back()]), 2 * projection.nodeRadius + 1),
                theme::violated);
    }
    if (!m_scene.isPicture())
        paintNodes(painter, projection);
    paintSelection(painter, projection);
    painter.restore();
}

void GraphPainter::paintPicture(QPainter& painter, const Projection& projection) const
{
    const QRectF seen(projection.toScene(projection.area.topLeft()), projection.toScene(projection.area.bottomRight()));
    const QRect source = seen.translated(0.5, 0.5).toAlignedRect() & m_picture.rect();
    painter.drawImage(
        QRectF(projection.toPixels(source.topLeft() - QPointF(0.5, 0.5)), source.size().toSizeF() * projection.scale),
        m_picture, source);
    if (!m_colours.marksHard || sizeOf(m_hard) > maxMarks)
        return;
    for (const int node : m_hard) {
        const QPointF centre = projection.toPixels(m_scene.positions[node]);
        if (projection.scale < minSpeckPixels)
            painter.fillRect(square(centre, minSpeckPixels).toRect(), QColor(m_colours.colours[node]));
        else if (m_joined[node] && projection.scale > 6)
            painter.fillRect(square(centre, projection.scale / 3), Qt::white);
    }
}

void GraphPainter::paintFactor(QPainter& painter, const Projection& projection, std::span<const int> scope) const
{
    const QPointF centre =
        projection.toPixels(scope.size() == 2 ? m_scene.positions[scope[0]] : m_scene.centreOf(scope));
    for (const int node : scope.subspan(scope.size() == 2 ? 1 : 0))
        painter.drawLine(centre, projection.toPixels(m_scene.positions[node]));
    if (scope.size() > 2)
        painter.fillRect(square(centre, std::max(3.0, 0.9 * projection.nodeRadius)), painter.brush());
}

void GraphPainter::paintNodes(QPainter& painter, const Projection& projection) const
{
    const double radius = projection.nodeRadius;
    const QRectF visible = projection.area.adjusted(-radius, -radius, radius, radius);
    const bool plain = m_model.variableCount() > maxSmoothNodes && radius < 3;
    const QPen outline = radius >= 5 ? QPen(theme::withAlpha(theme::text(), 110), 1) : QPen(Qt::NoPen);
    painter.setRenderHint(QPainter::Antialiasing, !plain);
    const auto paintNode = [&](int node) {
        const QPointF centre = projection.toPixels(m_scene.positions[node]);
        const QColor colour(m_colours.colours[node]);
        if (!visible.contains(centre))
            return;
        painter.setBrush(colour);
        painter.setPen(m_joined[node] ? QPen(theme::text(), 1) : outline);
        if (plain)
            painter.fillRect(square(centre, 2 * radius), colour);
        else if (m_joined[node])
            painter.drawPolygon(diamond(centre, 1.4 * radius));
        else
            painter.drawEllipse(centre, radius, radius);
        if (radius >= 11 && painter.fontMetrics().horizontalAdvance(QString::number(node)) < 1.8 * radius) {
            painter.setPen(qGray(colour.rgb()) < 140 ? Qt::white : Qt::black);
            painter.drawText(square(centre, 2 * radius), Qt::AlignCenter, QString::number(node));
        }
    };
    for (int node = 0; node < m_model.variableCount(); ++node)
        if (!m_state.replay().hard()[node])
            paintNode(node);
    std::for_each(m_hard.begin(), m_hard.end(), paintNode);
}

void GraphPainter::ring(QPainter& painter, const Projection& projection, int node, double width) const
{
    const double radius = projection.nodeRadius + 1.5 * width;
    painter.drawEllipse(projection.toPixels(m_scene.positions[node]), radius, radius);
}

void GraphPainter::paintSelection(QPainter& painter, const Projection& projection) const
{
    const Selection& selection = m_state.selection();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setBrush(Qt::NoBrush);
    if (const auto& run = m_state.run(); run && m_state.frame().kind == Frame::Kind::End) {
        painter.setPen(QPen(theme::good, 2));
        for (const int node : std::span(run->moved).first(std::min(sizeOf(run->moved), maxFactorsDrawn / 4)))
            ring(painter, projection, node, 1.5);
    }
    painter.setPen(QPen(theme::text(), 2));
    if (selection.node >= 0)
        ring(painter, projection, selection.node, 3);
    if (selection.region >= 0) {
        const QRectF box = m_scene.boundsOf(m_state.explanation()->regions[selection.region].nodes);
        painter.setPen(QPen(theme::text(), 1.5, Qt::DashLine));
        painter.drawRoundedRect(
            QRectF(projection.toPixels(box.topLeft()), projection.toPixels(box.bottomRight())).adjusted(-5, -5, 5, 5),
            4, 4);
    }
}

void GraphPainter::paintLegend(QPainter& painter, const QRectF& area) const
{
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    QPointF at(area.left() + 12, area.center().y());
    const auto write = [&](const QString& text, double gap) {
        painter.setPen(theme::mutedText());
        painter.drawText(QRectF(at.x(), area.top(), area.width(), area.height()), Qt::AlignVCenter, text);
        at.rx() += painter.fontMetrics().horizontalAdvance(text) + gap;
    };
    const auto entry = [&](const QPen& pen, const QBrush& brush, const QString& text, const auto& draw) {
        painter.setPen(pen);
        painter.setBrush(brush);
        draw(at + QPointF(6, 0));
        at.rx() += 18;
        write(text, 16);
    };
    const auto dot = [&](QPointF centre) { painter.drawEllipse(centre, 5, 5); };
    if (m_colours.title.isEmpty()) {
        entry(Qt::NoPen, theme::easy, "A: decided by the LP", dot);
        entry(Qt::NoPen, theme::hard, m_state.frame().kind < Frame::Kind::Search ? "B: in doubt" : "B: searched", dot);
    } else {
        write(m_colours.title, 12);
    }
    if (!m_colours.low.isEmpty()) {
        write(m_colours.low, 6);
        for (int step = 0; step < 40; ++step, at.rx() += 3)
            painter.fillRect(QRectF(at.x(), at.y() - 5, 3.5, 10), theme::ramp(step / 39.0));
        at.rx() += 6;
        write(m_colours.high, 16);
    }
    if (m_anyJoined && !m_scene.isPicture())
        entry(QPen(theme::text(), 1), theme::hard, "new in B",
              [&](QPointF centre) { painter.drawPolygon(diamond(centre, 6)); });
    if (!m_state.frame().violations.empty())
        entry(QPen(theme::violated, 2.5), Qt::NoBrush, "failed check",
              [&](QPointF centre) { painter.drawLine(centre - QPointF(6, 0), centre + QPointF(6, 0)); });
    if (m_state.frame().kind == Frame::Kind::End && !m_state.run()->moved.empty())
        entry(QPen(theme::good, 2), Qt::NoBrush, "label moved", dot);
    painter.restore();
}

} // namespace tightrope
