#include "widgets/graph/legend.h"

#include "widgets/graph/projection.h"
#include "widgets/theme.h"

namespace tightrope
{

Legend::Legend(QPainter& painter, const QRectF& area)
    : m_painter(painter)
    , m_area(area)
    , m_at(area.left() + 10, area.center().y())
{
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
}

void Legend::add(Mark mark, const QPen& pen, const QBrush& brush, const QString& text)
{
    if (m_at.x() + 16 + m_painter.fontMetrics().horizontalAdvance(text) > m_area.right())
        return;
    m_painter.setPen(pen);
    m_painter.setBrush(brush);
    drawMark(m_painter, mark, m_at + QPointF(6, 0), mark == Mark::Cross ? 3.5 : 5);
    m_at.rx() += 16;
    addText(text, 14);
}

void Legend::addText(const QString& text, double gapAfter)
{
    m_painter.setPen(theme::mutedText());
    m_painter.drawText(QRectF(m_at.x(), m_area.top(), m_area.width(), m_area.height()), Qt::AlignVCenter, text);
    m_at.rx() += m_painter.fontMetrics().horizontalAdvance(text) + gapAfter;
}

void Legend::addRamp(const QString& low, const QString& high)
{
    addText(low, 6);
    for (int step = 0; step < 40; ++step, m_at.rx() += 3)
        m_painter.fillRect(QRectF(m_at.x(), m_at.y() - 5, 3.5, 10), theme::ramp(step / 39.0));
    m_at.rx() += 6;
    addText(high, 16);
}

void drawMark(QPainter& painter, Legend::Mark mark, QPointF centre, double radius)
{
    const QPointF across(radius, 0);
    const QPointF down(0, radius);
    switch (mark) {
    case Legend::Mark::Dot:
        return painter.drawEllipse(centre, radius, radius);
    case Legend::Mark::Diamond:
        return painter.drawPolygon(
            QPolygonF({centre + 1.4 * across, centre + 1.4 * down, centre - 1.4 * across, centre - 1.4 * down}));
    case Legend::Mark::Square:
        return painter.drawRect(squareAround(centre, 1.8 * radius));
    case Legend::Mark::Cross:
        painter.drawLine(centre - down, centre + down);
        [[fallthrough]];
    case Legend::Mark::Line:
        return painter.drawLine(centre - across, centre + across);
    }
}

} // namespace tightrope
