#pragma once

#include <QPainter>
#include <vector>

namespace tightrope
{

/// Entries side by side, in as many rows as they need.
class Legend
{
public:
    enum class Mark { None, Dot, Diamond, Square, Line, Cross, Pie, Ramp };
    using Ramp = QColor (*)(double);

    void add(Mark mark, const QPen& pen, const QBrush& brush, const QString& text);
    void addText(const QString& text) { add(Mark::None, Qt::NoPen, Qt::NoBrush, text); }
    void addRamp(const QString& title, const QString& low, Ramp ramp, const QString& high);

    QStringList texts() const;
    static double rowHeight(const QFontMetricsF& metrics) { return 1.3 * metrics.height(); }
    double height(const QFontMetricsF& metrics, double width) const;
    /// At the bottom of the area.
    void paint(QPainter& painter, const QRectF& area) const;

private:
    struct Entry {
        Mark mark;
        QPen pen;
        QBrush brush;
        QString text;
        /// Before a ramp.
        QString lead = {};
        Ramp ramp = nullptr;
    };

    /// From the top left corner.
    std::vector<QRectF> places(const QFontMetricsF& metrics, double width) const;

    std::vector<Entry> m_entries;
};

void drawMark(QPainter& painter, Legend::Mark mark, QPointF centre, double radius);

} // namespace tightrope
