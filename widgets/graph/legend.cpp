#include "widgets/graph/legend.h"

#include "widgets/graph/projection.h"
#include "widgets/theme.h"

namespace tightrope
{

void Legend::add(Mark mark, const QPen& pen, const QBrush& brush, const QString& text)
{
    m_entries.push_back({mark, pen, brush, text});
}

void Legend::addRamp(const QString& title, const QString& low, Ramp ramp, const QString& high)
{
    m_entries.push_back({Mark::Ramp, Qt::NoPen, Qt::NoBrush, high, title + ":  " + low, ramp});
}

QStringList Legend::texts() const
{
    QStringList texts;
    for (const Entry& entry : m_entries)
        texts << (entry.lead + " " + entry.text).trimmed();
    return texts;
}

std::vector<QRectF> Legend::places(const QFontMetricsF& metrics, double width) const
{
    const double em = metrics.height();
    std::vector<QRectF> places;
    QPointF at(0.6 * em, 0);
    for (const Entry& entry : m_entries) {
        const double mark = entry.ramp ? metrics.horizontalAdvance(entry.lead) + 5 * em
            : entry.mark == Mark::None ? 0
                                       : 1.1 * em;
        const double own = mark + metrics.horizontalAdvance(entry.text);
        if (!places.empty() && at.x() + own > width - 0.3 * em)
            at = {0.6 * em, at.y() + rowHeight(metrics)};
        places.emplace_back(at, QSizeF(own, rowHeight(metrics)));
        at.rx() += own + em;
    }
    return places;
}

double Legend::height(const QFontMetricsF& metrics, double width) const
{
    return m_entries.empty() ? 0 : places(metrics, width).back().bottom() + 0.25 * metrics.height();
}

void Legend::paint(QPainter& painter, const QRectF& area) const
{
    const QFontMetricsF metrics(painter.font());
    const double em = metrics.height();
    const double total = height(metrics, area.width());
    painter.save();
    painter.translate(area.left(), area.bottom() - total);
    painter.fillRect(QRectF(0, 0, area.width(), total), theme::canvas());
    painter.setRenderHint(QPainter::Antialiasing);
    for (auto entry = m_entries.begin(); const QRectF& place : places(metrics, area.width())) {
        painter.setPen(entry->pen);
        painter.setBrush(entry->brush);
        drawMark(painter, entry->mark, {place.left() + 0.4 * em, place.center().y()},
                 (entry->mark == Mark::Cross ? 0.24 : 0.34) * em);
        constexpr int steps = 32;
        const double step = 4.2 * em / steps;
        for (int index = 0; entry->ramp && index < steps; ++index)
            painter.fillRect(QRectF(place.left() + metrics.horizontalAdvance(entry->lead) + 0.4 * em + index * step,
                                    place.center().y() - em / 3, step + 0.6, em / 1.5),
                             entry->ramp(index / (steps - 1.0)));
        painter.setPen(theme::mutedText());
        painter.drawText(place, Qt::AlignVCenter | Qt::TextDontClip, entry->lead);
        painter.drawText(place, Qt::AlignVCenter | Qt::AlignRight | Qt::TextDontClip, entry->text);
        ++entry;
    }
    painter.restore();
}

void drawMark(QPainter& painter, Legend::Mark mark, QPointF centre, double radius)
{
    const QPointF across(radius, 0);
    const QPointF down(0, radius);
    switch (mark) {
    case Legend::Mark::None:
    case Legend::Mark::Ramp:
        return;
    case Legend::Mark::Pie:
        painter.drawEllipse(centre, radius, radius);
        painter.setBrush(painter.brush().color().darker(190));
        return painter.drawPie(squareAround(centre, 2 * radius), 90 * 16, 180 * 16);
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
