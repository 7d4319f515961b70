#include "widgets/graph/graph_editor.h"

#include "widgets/graph/cost_painter.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme.h"

#include <QApplication>
#include <QMouseEvent>
#include <utility>

namespace tightrope
{

GraphEditor::GraphEditor(ViewState& state, GraphView& view)
    : QWidget(&view)
    , m_state(state)
    , m_view(view)
{
    setAttribute(Qt::WA_TransparentForMouseEvents);
    hide();
    view.installEventFilter(this);
    connect(&state, &ViewState::modeChanged, this, [this] { setVisible(m_state.isDrawing()); });
    connect(&state, &ViewState::documentChanged, this, [this] {
        m_pressedNode = -1;
        m_draggedTo.reset();
    });
}

bool GraphEditor::eventFilter(QObject* /*watched*/, QEvent* event)
{
    if (event->type() == QEvent::Resize)
        resize(m_view.size());
    const auto* mouse = dynamic_cast<QMouseEvent*>(event);
    return mouse && m_state.isDrawing() && takeMouse(*mouse);
}

bool GraphEditor::takeMouse(const QMouseEvent& event)
{
    const QPointF pixel = event.position();
    if (event.type() == QEvent::MouseMove) {
        if (m_pressedNode >= 0
            && (m_draggedTo || (pixel - m_pressedAt).manhattanLength() >= QApplication::startDragDistance()))
            m_draggedTo = pixel;
        if (m_draggedTo)
            update();
        return m_pressedNode >= 0;
    }
    if (event.button() != Qt::LeftButton)
        return false;
    if (event.type() == QEvent::MouseButtonRelease) {
        const int node = std::exchange(m_pressedNode, -1);
        const bool wasDragged = std::exchange(m_draggedTo, std::nullopt).has_value();
        if (wasDragged)
            drop(node, pixel);
        return wasDragged;
    }
    m_pressedNode = m_view.nodeAt(pixel);
    m_pressedAt = pixel;
    if (event.type() == QEvent::MouseButtonDblClick && m_pressedNode < 0)
        emit m_state.editRequested(addingNode(m_state.document(), m_view.projection().toScene(aligned(pixel))));
    return false;
}

void GraphEditor::drop(int node, QPointF pixel)
{
    update();
    const int target = m_view.nodeAt(pixel);
    if (target >= 0 && target != node)
        emit m_state.editRequested(joining(m_state.document(), {node}, target));
    else if (m_view.projection().area.contains(pixel))
        emit m_state.editRequested(movingNode(node, m_view.projection().toScene(aligned(pixel))));
}

QPointF GraphEditor::aligned(QPointF pixel) const
{
    constexpr double reach = 12;
    const Projection projection = m_view.projection();
    QPointF result = pixel;
    for (const QPointF& position : m_state.document().scene->positions) {
        const QPointF other = projection.toPixels(position);
        const bool isInColumn = std::abs(other.x() - pixel.x()) < reach;
        const bool isInRow = std::abs(other.y() - pixel.y()) < reach;
        if (isInColumn != isInRow)
            result = isInColumn ? QPointF(other.x(), result.y()) : QPointF(result.x(), other.y());
    }
    return result;
}

void GraphEditor::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    if (m_state.document() && m_state.document().model().variableCount() == 0) {
        painter.setPen(theme::mutedText());
        painter.drawText(rect(), Qt::AlignCenter,
                         "Double-click to add a node.\nThen drag from one node to another to join them.");
    }
    if (!m_draggedTo)
        return;
    const int target = m_view.nodeAt(*m_draggedTo);
    const bool joins = target >= 0 && target != m_pressedNode;
    const QPointF end = joins ? QPointF(m_view.pixelOf(target)) : aligned(*m_draggedTo);
    painter.setPen(QPen(theme::dual, joins ? 4 : 1.5, joins ? Qt::SolidLine : Qt::DashLine));
    painter.drawLine(m_view.pixelOf(m_pressedNode), end);
    painter.drawEllipse(end, 14, 14);
    paintTag(painter, end + QPointF(0, 28), joins ? "join" : "move here", theme::dual);
}

} // namespace tightrope
