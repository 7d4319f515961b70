#include "widgets/graph/graph_view.h"

#include "core/model/editing.h"
#include "widgets/graph/cost_painter.h"
#include "widgets/graph/matrix_painter.h"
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
/// A view that is narrower than this many lines are high keeps two rows for its legend.
constexpr int narrowLines = 44;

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
    connect(&state, &ViewState::documentAmended, this, [this] {
        if (m_scene != m_state.document().scene)
            followDocument(false);
    });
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
        const Projection old = projectionFor(*before, m_viewport);
        m_viewport = {old.toScene(old.area.center()) - m_scene->bounds.center(),
                      old.scale / projectionFor(*m_scene, {}).scale};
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

double GraphView::enlargement() const
{
    return font().pointSizeF() / QApplication::font().pointSizeF();
}

// The room for the legend does not follow its entries, so that the graph stays still. Further rows lie over the graph.
QRectF GraphView::graphArea(const QRectF& area) const
{
    const int rows = area.width() < narrowLines * fontMetrics().height() ? 2 : 1;
    return area.adjusted(0, m_captioned ? lineHeight() : 0, 0,
                         -(rows + 0.2) * Legend::rowHeight(QFontMetricsF(font())));
}

QString GraphView::caption() const
{
    if (!m_captioned || !m_state.run())
        return {};
    QStringList parts{m_state.document().name};
    for (const TermValue& weight : m_state.document().source.weights)
        parts << QString::fromStdString(weight.name) + " × " + theme::number(weight.value, 4);
    if (const std::vector<Fixing>& fixings = m_state.run()->options.fixings; !fixings.empty())
        parts << (fixings.size() == 1 ? m_state.document().fixingText(fixings[0])
                                      : theme::counted(sizeOf(fixings), "fixing"));
    parts << m_state.run()->methodName();
    const Tally& tally = m_state.tally();
    return parts.join(", ")
        + (tally.hasPartition ? QString(":  B has %1 of %2 nodes").arg(tally.inB()).arg(tally.standings.size()) : "");
}

QStringList GraphView::texts()
{
    return QStringList(caption()) + graphPainter().legend(projection()).texts();
}

void GraphView::draw(QPainter& painter, const QRectF& area, const GraphPainter& graph, const Projection& projection,
                     int hoveredNode) const
{
    graph.paint(painter, projection, hoveredNode);
    if (m_state.tally().isOutdated) {
        painter.fillRect(area, theme::withAlpha(theme::canvas(), 120));
        paintTag(painter, {area.center().x(), projection.area.top() + lineHeight() / 2}, "  Outdated: solving again…  ",
                 theme::primal);
    } else {
        graph.legend(projection).paint(painter, area);
    }
    painter.setPen(theme::text());
    painter.drawText(QRectF(area.left() + 10, area.top(), area.width(), lineHeight()), Qt::AlignVCenter,
                     painter.fontMetrics().elidedText(caption(), Qt::ElideLeft, qRound(area.width()) - 14));
}

void GraphView::paintTo(QPainter& painter, const QRectF& area, int hoveredNode)
{
    painter.fillRect(area, theme::canvas());
    if (m_state.document())
        draw(painter, area, graphPainter(), {*m_state.document().scene, m_viewport, graphArea(area), enlargement()},
             hoveredNode);
}

void GraphView::print(QPainter& painter, const QRectF& area) const
{
    painter.fillRect(area, theme::canvas());
    const GraphPainter graph(m_state);
    const Scene& scene = *m_state.document().scene;
    const double marks = std::clamp(area.width() / width(), 0.45, 1.0) * enlargement();
    const double legend =
        graph.legend({scene, m_viewport, area, marks}).height(QFontMetricsF(painter.font()), area.width());
    draw(painter, area, graph, {scene, m_viewport, area.adjusted(0, m_captioned ? lineHeight() : 0, 0, -legend), marks},
         -1);
}

double GraphView::printedHeight(double width) const
{
    const Projection view = projection();
    const QRectF seen = view.toPixels(m_state.document().scene->bounds) & view.area;
    return std::clamp(width * seen.height() / std::max(1.0, seen.width()), 0.25 * width, width)
        + (m_captioned ? lineHeight() : 0)
        + GraphPainter(m_state).legend(view).height(QFontMetricsF(QApplication::font()), width);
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
    next.offset += before.toScene(pixel) - projectionFor(scene, next).toScene(pixel);
    moveTo(next);
}

void GraphView::focusOn(const std::vector<int>& nodes)
{
    const Scene& scene = *m_state.document().scene;
    // Their rows and columns are as much a part of the nodes.
    if (scene.form() != Scene::Form::Graph)
        return;
    const QRectF box = scene.boundsOf(nodes);
    const Projection whole = projectionFor(scene, {});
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
    if (const auto& matrix = m_state.document().scene->matrix) {
        const std::vector<int> nodes = nodesInMatrixAt(*matrix, view.toScene(pixel));
        return nodes.size() == 1 ? nodes[0] : -1;
    }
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
    if (scene.matrix) {
        const std::vector<int> nodes = nodesInMatrixAt(*scene.matrix, view.toScene(pixel));
        return nodes.size() == 2 ? findFactor(m_state.document().model(), nodes) : -1;
    }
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
        const Tally& tally = m_state.tally();
        if (tally.hasPartition)
            tip += ": in " + standingName(tally.standings[node]);
        if (!tally.labeling.empty())
            tip += "\nLabel " + document.labelName(node, tally.labeling[node]);
        if (document.truth && document.truth->truth.labels[node] >= 0)
            tip += "\nTrue label " + document.labelName(node, document.truth->truth.labels[node]);
        if (const Label label = dotAt(help->pos()).second; label >= 0)
            tip += "\nThis dot is label " + document.labelName(node, label);
    }
    QToolTip::showText(help->globalPos(), tip.isEmpty() ? tip : theme::plainTip(tip), this);
    return true;
}

} // namespace tightrope
