#include "widgets/graph/graph_view.h"

#include "widgets/theme.h"

#include <QApplication>
#include <QMouseEvent>
#include <QToolTip>
#include <cmath>
#include <utility>

namespace tightrope
{
namespace
{

constexpr double clickReach = 5;
constexpr double keyPanPixels = 60;

double distanceToSegment(QPointF point, QPointF from, QPointF to)
{
    const QPointF along = to - from;
    const double share = std::clamp(
        QPointF::dotProduct(point - from, along) / std::max(QPointF::dotProduct(along, along), 1e-9), 0.0, 1.0);
    return QLineF(point, from + share * along).length();
}

} // namespace

GraphView::GraphView(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
{
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMinimumSize(240, 120);
    setAccessibleName("Graph");
    connect(&state, &ViewState::documentChanged, this, &GraphView::followDocument);
    for (const auto signal : {&ViewState::frameChanged, &ViewState::colouringChanged, &ViewState::explanationChanged,
                              &ViewState::alternativesChanged})
        connect(&state, signal, this, &GraphView::invalidate);
    connect(&state, &ViewState::selectionChanged, this, qOverload<>(&QWidget::update));
    connect(&state, &ViewState::focusRequested, this, &GraphView::focusOn);
}

// An edit may change the scene's bounds, and the nodes must stay where they are on the screen.
void GraphView::followDocument(bool keepsView)
{
    const auto before = std::exchange(m_scene, m_state.document().scene);
    if (keepsView && before) {
        const Projection old(*before, m_viewport, graphArea(rect()));
        m_viewport = {old.toScene(old.area.center()) - m_scene->bounds.center(),
                      old.scale / Projection(*m_scene, {}, old.area).scale};
    } else {
        m_viewport = {};
    }
    m_hovered = -1;
    invalidate();
}

void GraphView::invalidate()
{
    m_painter.reset();
    update();
}

const GraphPainter& GraphView::graphPainter()
{
    if (!m_painter)
        m_painter = std::make_unique<GraphPainter>(m_state);
    return *m_painter;
}

void GraphView::setCaptioned(bool captioned)
{
    m_captioned = captioned;
    update();
}

QRectF GraphView::graphArea(const QRectF& area) const
{
    return area.adjusted(0, m_captioned ? lineHeight() : 0, 0, -lineHeight());
}

void GraphView::paintTo(QPainter& painter, const QRectF& area, int hoveredNode)
{
    painter.fillRect(area, theme::canvas());
    if (!m_state.document())
        return;
    graphPainter().paint(painter, {*m_state.document().scene, m_viewport, graphArea(area)},
                         {area.left(), area.bottom() - lineHeight(), area.width(), lineHeight()}, hoveredNode);
    if (m_captioned && m_state.run()) {
        painter.setPen(theme::text());
        painter.drawText(QRectF(area.left() + 12, area.top(), area.width(), lineHeight()), Qt::AlignVCenter,
                         QString("%1:  B has %2 of %3 nodes in round %4")
                             .arg(m_state.run()->methodName())
                             .arg(m_state.frame().hardNodes)
                             .arg(m_state.document().model().variableCount())
                             .arg(m_state.frame().round));
    }
}

void GraphView::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    paintTo(painter, rect(), m_hovered);
}

void GraphView::setViewport(const Viewport& viewport)
{
    m_viewport = viewport;
    update();
}

void GraphView::moveTo(const Viewport& viewport)
{
    setViewport(viewport);
    emit viewportMoved(viewport);
}

void GraphView::zoomAround(QPointF pixel, double factor)
{
    if (!m_state.document())
        return;
    const Scene& scene = *m_state.document().scene;
    const Projection before = projection();
    const double deepest = std::max(2.0, m_viewport.zoom * 320 / (before.scale * scene.spacing));
    Viewport next{m_viewport.offset, std::clamp(m_viewport.zoom * factor, 0.5, deepest)};
    next.offset += before.toScene(pixel) - Projection(scene, next, before.area).toScene(pixel);
    moveTo(next);
}

void GraphView::focusOn(const std::vector<int>& nodes)
{
    const Scene& scene = *m_state.document().scene;
    const QRectF box = scene.boundsOf(nodes);
    const Projection whole(scene, {}, graphArea(rect()));
    const double room = (m_state.selection().cycle >= 0 ? 3 : scene.isPicture() ? 16 : 6) * scene.spacing;
    const double zoom =
        std::min(whole.area.width() / (1.2 * box.width() + room), whole.area.height() / (1.2 * box.height() + room))
        / whole.scale;
    moveTo(zoom > 1 ? Viewport{box.center() - scene.bounds.center(), zoom} : Viewport());
}

QPoint GraphView::pixelOf(int node) const
{
    return projection().toPixels(m_state.document().scene->positions[node]).toPoint();
}

std::pair<int, Label> GraphView::dotAt(QPointF pixel) const
{
    if (const auto diagram = CostDiagram::boxesOf(m_state, projection()))
        for (const CostDiagram::Box& box : diagram->boxes)
            for (const CostDiagram::Dot& dot : box.dots)
                if (QLineF(dot.centre, pixel).length() <= 1.12 * diagram->dotRadius)
                    return {box.node, dot.label};
    return {-1, -1};
}

/// A node of B wins over a slightly nearer one of A, since it is drawn on top and may be a single pixel.
int GraphView::nodeAt(QPointF pixel) const
{
    if (!m_state.document() || !graphArea(rect()).contains(pixel))
        return -1;
    if (const int node = dotAt(pixel).first; node >= 0)
        return node;
    const Projection view = projection();
    const auto& positions = m_state.document().scene->positions;
    double nearest = view.nodeRadius + clickReach;
    int found = -1;
    for (int node = 0; node < sizeOf(positions); ++node) {
        const QPointF offset = view.toPixels(positions[node]) - pixel;
        if (offset.manhattanLength() > 2 * (view.nodeRadius + clickReach))
            continue;
        if (const double distance = std::hypot(offset.x(), offset.y()) - (m_state.replay().hard()[node] ? 2 : 0);
            distance < nearest) {
            nearest = distance;
            found = node;
        }
    }
    return found;
}

int GraphView::factorAt(QPointF pixel)
{
    const Projection view = projection();
    const Scene& scene = *m_state.document().scene;
    double nearest = clickReach;
    int found = -1;
    for (const int factor : graphPainter().visibleFactors(view)) {
        for (const QLineF& line : scene.linesOf(m_state.document().model().scope(factor))) {
            if (const double distance = distanceToSegment(pixel, view.toPixels(line.p1()), view.toPixels(line.p2()));
                distance < nearest) {
                nearest = distance;
                found = factor;
            }
        }
    }
    return found;
}

void GraphView::mousePressEvent(QMouseEvent* event)
{
    m_lastMouse = event->position();
    m_dragged = false;
}

void GraphView::mouseMoveEvent(QMouseEvent* event)
{
    if (!m_state.document())
        return;
    if (event->buttons() == Qt::NoButton) {
        if (std::exchange(m_hovered, nodeAt(event->position())) != m_hovered && !m_state.document().scene->isPicture())
            update();
        return;
    }
    const QPointF moved = event->position() - m_lastMouse;
    m_dragged = m_dragged || moved.manhattanLength() >= QApplication::startDragDistance() / 2.0;
    if (!m_dragged)
        return;
    setCursor(Qt::ClosedHandCursor);
    m_lastMouse = event->position();
    moveTo({m_viewport.offset - moved / projection().scale, m_viewport.zoom});
}

void GraphView::mouseReleaseEvent(QMouseEvent* event)
{
    unsetCursor();
    if (m_dragged || event->button() != Qt::LeftButton || !m_state.document())
        return;
    const int node = nodeAt(event->position());
    m_state.select({node, node < 0 ? factorAt(event->position()) : -1});
    if (node >= 0)
        emit nodeClicked(node);
}

void GraphView::leaveEvent(QEvent* /*event*/)
{
    m_hovered = -1;
    update();
}

void GraphView::wheelEvent(QWheelEvent* event)
{
    zoomAround(event->position(), std::pow(1.002, event->angleDelta().y()));
}

void GraphView::keyPressEvent(QKeyEvent* event)
{
    const int key = event->key();
    const QPointF direction(key == Qt::Key_Right      ? 1
                                : key == Qt::Key_Left ? -1
                                                      : 0,
                            key == Qt::Key_Down     ? 1
                                : key == Qt::Key_Up ? -1
                                                    : 0);
    if (direction.isNull() || !m_state.document())
        QWidget::keyPressEvent(event);
    else
        moveTo({m_viewport.offset + direction * keyPanPixels / projection().scale, m_viewport.zoom});
}

bool GraphView::event(QEvent* event)
{
    if (event->type() == QEvent::PaletteChange)
        invalidate();
    if (event->type() != QEvent::ToolTip)
        return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const int node = nodeAt(help->pos());
    QString tip;
    if (node >= 0) {
        const Document& document = m_state.document();
        tip = "Node " + document.nodeName(node);
        if (const QString standing = standingName(standingsOf(m_state)[node]); !standing.isEmpty())
            tip += ": " + standing;
        if (m_state.frame().upper < forbidden)
            tip += "\nLabel " + document.labelName(node, m_state.replay().labeling()[node]);
        if (const Label label = dotAt(help->pos()).second; label >= 0)
            tip += "\nThis dot is label " + document.labelName(node, label);
    }
    QToolTip::showText(help->globalPos(), tip.isEmpty() ? tip : theme::plainTip(tip), this);
    return true;
}

} // namespace tightrope
