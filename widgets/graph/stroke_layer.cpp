#include "widgets/graph/stroke_layer.h"

#include "widgets/graph/graph_view.h"
#include "widgets/graph/picture_painter.h"
#include "widgets/theme.h"

#include <QMouseEvent>

namespace tightrope
{
namespace
{

/// On the screen, so zooming in makes the brush finer.
constexpr double brushRadius = 5;
constexpr double eraserRadius = 12;

void stamp(Painting& painting, QSize size, QPointF centre, double radius, Label label)
{
    const QRect near = QRectF(centre, centre).adjusted(-radius, -radius, radius + 1, radius + 1).toAlignedRect()
        & QRect(QPoint(), size);
    for (int y = near.top(); y <= near.bottom(); ++y)
        for (int x = near.left(); x <= near.right(); ++x)
            if (QLineF(QPointF(x, y), centre).length() <= radius)
                painting.labels[y * size.width() + x] = label;
}

} // namespace

StrokeLayer::StrokeLayer(ViewState& state, GraphView& view)
    : QWidget(&view)
    , m_state(state)
    , m_view(view)
{
    setAttribute(Qt::WA_TransparentForMouseEvents);
    hide();
    view.installEventFilter(this);
    for (const auto signal : {&ViewState::paintingChanged, &ViewState::documentAmended, &ViewState::colouringChanged})
        connect(&state, signal, this, &StrokeLayer::follow);
}

void StrokeLayer::follow()
{
    setVisible(m_state.painting() && m_state.question() == Question::Answer);
    m_view.setCursor(m_state.brush() == Brush::None ? Qt::ArrowCursor : Qt::CrossCursor);
    if (isHidden())
        return;
    const std::vector<Label>& labels = m_state.painting()->labels;
    m_strokes = QImage(m_state.document().photograph.size(), QImage::Format_ARGB32);
    const std::array colours{qRgba(0, 0, 0, 0), theme::series(0).darker(150).rgb(),
                             theme::series(1).lighter(130).rgb()};
    std::ranges::transform(labels, reinterpret_cast<QRgb*>(m_strokes.bits()),
                           [&](Label label) { return colours.at(label + 1); });
    const auto lacks = [&](Label label) { return std::ranges::find(labels, label) == labels.end(); };
    m_advice = lacks(1) ? "Drag over the object to mark it"
        : lacks(0)      ? "Now mark the background: drag with Shift held"
                        : "";
    update();
}

bool StrokeLayer::eventFilter(QObject* /*watched*/, QEvent* event)
{
    if (event->type() == QEvent::Resize)
        resize(m_view.size());
    const auto* mouse = dynamic_cast<QMouseEvent*>(event);
    return mouse && m_state.brush() != Brush::None && takeMouse(*mouse);
}

bool StrokeLayer::takeMouse(const QMouseEvent& event)
{
    const bool isPress = event.button() == Qt::LeftButton && event.type() != QEvent::MouseButtonRelease;
    if (!isPress && !m_last)
        return false;
    if (!event.buttons().testFlag(Qt::LeftButton)) {
        m_last.reset();
        return true;
    }
    Brush brush = m_state.brush();
    if (event.modifiers().testFlag(Qt::ShiftModifier))
        brush = brush == Brush::Background ? Brush::Object : Brush::Background;
    strokeTo(event.position(), brush, isPress);
    return true;
}

void StrokeLayer::strokeTo(QPointF pixel, Brush brush, bool isNew)
{
    const Projection projection = m_view.projection();
    const QPointF end = projection.toScene(pixel);
    const QLineF line(isNew ? end : m_last.value_or(end), end);
    m_last = end;
    const double radius = std::max(0.71, (brush == Brush::Eraser ? eraserRadius : brushRadius) / projection.scale);
    Painting painting = *m_state.painting();
    painting.strokeCount += isNew ? 1 : 0;
    const int steps = 1 + static_cast<int>(2 * line.length() / radius);
    for (int step = 1; step <= steps; ++step)
        stamp(painting, m_strokes.size(), line.pointAt(1.0 * step / steps), radius, static_cast<Label>(brush) - 1);
    if (isNew || painting.labels != m_state.painting()->labels)
        m_state.askForPainting(std::move(painting));
}

void StrokeLayer::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    const Projection projection = m_view.projection();
    painter.setClipRect(projection.area);
    paintCells(painter, projection, m_strokes);
    if (m_advice.isEmpty())
        return;
    QRectF pill(QPointF(), QSizeF(fontMetrics().size(0, m_advice)) + QSizeF(28, 14));
    pill.moveCenter({projection.area.center().x(), projection.area.top() + pill.height()});
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme::dual);
    painter.drawRoundedRect(pill, pill.height() / 2, pill.height() / 2);
    painter.setPen(Qt::white);
    painter.drawText(pill, Qt::AlignCenter, m_advice);
}

} // namespace tightrope
