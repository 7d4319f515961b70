#include "widgets/plots/bar_list.h"

#include "core/support/ranges.h"
#include "widgets/theme.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>

#include <algorithm>

namespace tightrope
{

void BarList::setRows(std::vector<Row> rows)
{
    m_rows = std::move(rows);
    setFixedHeight(sizeOf(m_rows) * rowHeight());
    update();
}

void BarList::paintTo(QPainter& painter, const QRect& area) const
{
    constexpr int spacing = 8;
    painter.setFont(font());
    const QFontMetrics metrics = painter.fontMetrics();
    int nameWidth = 0;
    int numberWidth = 0;
    for (const Row& row : m_rows) {
        nameWidth = std::max(nameWidth, std::min(metrics.horizontalAdvance(row.name) + 1, area.width() / 2));
        numberWidth = std::max(numberWidth, metrics.horizontalAdvance(row.number));
    }
    for (QRectF line(area.topLeft(), QSizeF(area.width(), rowHeight())); const Row& row : m_rows) {
        const QRectF track = line.adjusted(nameWidth + spacing, 4, -numberWidth - spacing, -4);
        painter.fillRect(track, theme::withAlpha(theme::rule(), 130));
        painter.fillRect(QRectF(track.left() + row.from * (track.width() - 2), track.top(),
                                2 + (row.to - row.from) * (track.width() - 2), track.height()),
                         row.colour);
        painter.setPen(theme::text());
        painter.drawText(line, Qt::AlignVCenter, metrics.elidedText(row.name, Qt::ElideMiddle, nameWidth));
        painter.drawText(line, Qt::AlignVCenter | Qt::AlignRight, row.number);
        line.translate(0, rowHeight());
    }
}

void BarList::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    paintTo(painter, rect());
}

bool BarList::event(QEvent* event)
{
    if (event->type() != QEvent::ToolTip)
        return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    if (const int row = help->y() / rowHeight(); row < sizeOf(m_rows))
        QToolTip::showText(help->globalPos(), theme::plainTip(m_rows[row].tip), this);
    return true;
}

} // namespace tightrope
