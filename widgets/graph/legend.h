#pragma once

#include <QPainter>

namespace tightrope
{

/// Writes entries side by side along one line, and leaves out those that find no room.
class Legend
{
public:
    Legend(QPainter& painter, const QRectF& area);
    ~Legend() { m_painter.restore(); }

    enum class Mark { Dot, Diamond, Square, Line, Cross };
    void add(Mark mark, const QPen& pen, const QBrush& brush, const QString& text);
    void addText(const QString& text, double gapAfter);
    void addRamp(const QString& low, const QString& high);

private:
    QPainter& m_painter;
    QRectF m_area;
    QPointF m_at;
};

void drawMark(QPainter& painter, Legend::Mark mark, QPointF centre, double radius);

} // namespace tightrope
