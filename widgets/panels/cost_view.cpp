#include "widgets/panels/cost_view.h"

#include "core/model/cost_function.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"
#include "widgets/theme.h"

#include <QLineEdit>
#include <QMouseEvent>
#include <QPainter>
#include <QRegularExpressionValidator>
#include <QToolTip>

namespace tightrope
{
namespace
{

constexpr int barsHeight = 44;
constexpr int longestName = 64;
constexpr int longestTurnedName = 40;
constexpr int mapHeight = 128;

} // namespace

CostView::CostView(QWidget* parent)
    : QWidget(parent)
{
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
}

void CostView::setCosts(Costs costs)
{
    m_costs = std::move(costs);
    m_cursor = m_cursor < sizeOf(m_costs.values) ? m_cursor : 0;
    setFocusPolicy(m_costs.isEditable ? Qt::StrongFocus : Qt::NoFocus);
    m_lowest = forbidden;
    m_highest = -forbidden;
    for (const double value : m_costs.values) {
        m_lowest = std::min(m_lowest, value);
        m_highest = value < forbidden ? std::max(m_highest, value) : m_highest;
    }
    qDeleteAll(findChildren<QLineEdit*>());
    m_columnNames.clear();
    m_rowNames.clear();
    for (int column = 0; m_costs.namesOf && rows() > 0 && column < m_costs.columns; ++column)
        m_columnNames << m_costs.namesOf(column).back();
    for (int row = 0; m_costs.namesOf && !m_costs.asBars && row < rows(); ++row) {
        const QStringList names = m_costs.namesOf(row * m_costs.columns);
        m_rowNames << names.first(names.size() - 1).join(',');
    }
    arrange();
    update();
}

QFont CostView::smallFont() const
{
    QFont small = font();
    small.setPointSizeF(0.8 * small.pointSizeF());
    return small;
}

void CostView::arrange()
{
    const QFontMetrics metrics(smallFont());
    const auto widest = [&metrics](const QStringList& names) {
        int most = 0;
        for (const QString& name : names)
            most = std::max(most, metrics.horizontalAdvance(name) + 5);
        return most;
    };
    m_rowNamesWidth = std::min(longestName, widest(m_rowNames));
    const int columnName = widest(m_columnNames);
    m_namesAreTurned = columnName > grid().width() / m_costs.columns && columnName > metrics.height() + 4;
    m_columnNamesHeight = m_namesAreTurned ? std::min(longestTurnedName, columnName) : metrics.height();
    setFixedHeight((m_costs.asBars ? barsHeight : std::min(mapHeight, 32 * rows())) + m_columnNamesHeight);
}

// Where not all names have room, the chosen label's comes first, and then as many others as fit.
void CostView::paintNames(QPainter& painter) const
{
    painter.setFont(smallFont());
    const QFontMetrics metrics = painter.fontMetrics();
    const auto paintAxis = [&](const QStringList& names, int chosen, double cell, double room, int longest,
                               const auto& draw) {
        const int step = static_cast<int>(std::ceil(room / cell));
        for (int index = 0; index < names.size(); ++index) {
            if (index != chosen && (index % step != 0 || (chosen >= 0 && std::abs(index - chosen) < step)))
                continue;
            painter.setPen(index == chosen ? theme::primal : theme::mutedText());
            draw(metrics.elidedText(names[index], Qt::ElideMiddle, longest - 3), (index + 0.5) * cell);
        }
    };
    const QRectF cells = grid();
    const double line = metrics.height();
    paintAxis(m_rowNames, m_costs.chosen < 0 ? -1 : m_costs.chosen / m_costs.columns, cellOf(0).height(), 0.8 * line,
              longestName, [&](const QString& name, double y) {
                  painter.drawText(QRectF(0, y - line / 2, cells.left() - 3, line), Qt::AlignRight | Qt::AlignVCenter,
                                   name);
              });
    paintAxis(m_columnNames, m_costs.chosen % m_costs.columns, cellOf(0).width(), m_namesAreTurned ? 0.8 * line : line,
              m_namesAreTurned ? longestTurnedName : width(), [&](const QString& name, double x) {
                  painter.save();
                  painter.translate(cells.left() + x, cells.bottom());
                  if (m_namesAreTurned) {
                      painter.rotate(-90);
                      painter.drawText(QRectF(-longestName - 2, -line / 2, longestName, line),
                                       Qt::AlignRight | Qt::AlignVCenter, name);
                  } else {
                      painter.drawText(QRectF(-width(), 0, 2 * width(), line), Qt::AlignCenter, name);
                  }
                  painter.restore();
              });
}

QRectF CostView::cellOf(int entry) const
{
    const QSizeF cell(grid().width() / m_costs.columns, grid().height() / std::max(1, rows()));
    const int row = entry / m_costs.columns;
    return {grid().topLeft() + QPointF(entry % m_costs.columns * cell.width(), row * cell.height()), cell};
}

int CostView::entryAt(QPointF point) const
{
    if (m_costs.values.empty() || !grid().contains(point))
        return -1;
    point -= grid().topLeft();
    return std::min(rows() - 1, static_cast<int>(point.y() / cellOf(0).height())) * m_costs.columns
        + std::min(m_costs.columns - 1, static_cast<int>(point.x() / cellOf(0).width()));
}

// Costs that differ only in digits that do not fit are written as their excess over the minimum.
QStringList CostView::entryTexts(const QFontMetrics& metrics) const
{
    const QSizeF cell = cellOf(0).size();
    if (cell.width() < 18 || cell.height() < metrics.height())
        return {};
    const double spread = m_highest - m_lowest;
    const double largest = std::max(std::abs(m_lowest), std::abs(m_highest));
    const auto allowed =
        std::count_if(m_costs.values.begin(), m_costs.values.end(), [](double value) { return value < forbidden; });
    for (const auto& [digits, asExcess] : {std::pair(3, false), {2, false}, {2, true}, {1, true}}) {
        if (m_costs.asProbabilities ? asExcess
                                    : !asExcess && spread > 1e-6 && spread < largest * std::pow(10, 1.3 - digits))
            continue;
        QStringList texts;
        for (const double value : m_costs.values)
            texts << (!asExcess || value == forbidden ? theme::number(shown(value), digits)
                                                      : "+" + theme::number(value - m_lowest, digits));
        const auto isTooWide = [&](const QString& text) { return metrics.horizontalAdvance(text) + 3 > cell.width(); };
        // A few long numbers are left to their tooltips.
        if (4 * std::count_if(texts.begin(), texts.end(), isTooWide) <= allowed) {
            std::replace_if(texts.begin(), texts.end(), isTooWide, QString());
            return texts;
        }
    }
    return {};
}

void CostView::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    if (m_costs.values.empty() || grid().isEmpty())
        return;
    painter.fillRect(grid(), theme::canvas());
    paintNames(painter);
    painter.setFont(cellOf(0).width() < 40 ? smallFont() : font());
    const QStringList texts = entryTexts(painter.fontMetrics());
    for (int entry = 0; entry < sizeOf(m_costs.values); ++entry)
        paintEntry(painter, entry, texts.value(entry));
    if (m_costs.chosen >= 0) {
        painter.setPen(QPen(theme::primal, 2));
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(cellOf(m_costs.chosen).adjusted(1, 1, -1, -1));
    }
    if (hasFocus()) {
        painter.setPen(QPen(theme::text(), 2, Qt::DotLine));
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(cellOf(m_cursor).adjusted(3, 3, -3, -3));
    }
}

void CostView::paintEntry(QPainter& painter, int entry, const QString& text) const
{
    const double value = m_costs.values[entry];
    const QRectF cell = cellOf(entry);
    const double share = m_costs.asProbabilities ? std::min(1.0, shown(value))
                                                 : (value - m_lowest) / std::max(m_highest - m_lowest, 1e-6);
    const bool isLight = m_costs.asBars || value == forbidden ? !theme::isDark() : share > 0.55;
    if (value == forbidden) {
        painter.fillRect(cell, QBrush(theme::mutedText(), cell.width() > 5 ? Qt::BDiagPattern : Qt::Dense4Pattern));
    } else if (m_costs.asBars) {
        const double gap = std::min(3.0, cell.width() / 6);
        painter.fillRect(cell.adjusted(gap, (1 - share) * (cell.height() - 6) + 3, -gap, 0),
                         theme::withAlpha(theme::dual, 130));
    } else {
        painter.fillRect(cell, theme::ramp(share));
    }
    const bool isWritten = !text.isEmpty();
    painter.setPen(isLight ? Qt::black : Qt::white);
    if (isWritten)
        painter.drawText(cell, Qt::AlignCenter, text);
    if (value <= m_lowest + 1e-9 && value < forbidden && cell.width() > 2.5) {
        const QPointF centre = isWritten || m_costs.asBars
            ? QPointF(cell.center().x(), cell.bottom() - (m_costs.asBars ? 9 : 5))
            : cell.center();
        const double radius = std::min(2.0, cell.width() / 4);
        painter.fillRect(QRectF(centre - QPointF(radius, radius), centre + QPointF(radius, radius)),
                         painter.pen().color());
    }
}

void CostView::mousePressEvent(QMouseEvent* event)
{
    if (const int entry = entryAt(event->position()); entry >= 0)
        emit entryClicked(m_cursor = entry);
    update();
}

void CostView::mouseDoubleClickEvent(QMouseEvent* event)
{
    if (const int entry = entryAt(event->position()); entry >= 0 && m_costs.isEditable)
        openEditor(entry);
}

void CostView::keyPressEvent(QKeyEvent* event)
{
    const int key = event->key();
    const int step = key == Qt::Key_Right ? 1
        : key == Qt::Key_Left             ? -1
        : key == Qt::Key_Down             ? m_costs.columns
        : key == Qt::Key_Up               ? -m_costs.columns
                                          : 0;
    // What an open editor leaves alone comes here too.
    if (!hasFocus())
        return;
    if (step != 0 && m_cursor + step >= 0 && m_cursor + step < sizeOf(m_costs.values))
        emit entryClicked(m_cursor += step);
    else if (key == Qt::Key_Return || key == Qt::Key_Enter)
        openEditor(m_cursor);
    else if (event->text().size() == 1 && QString("0123456789-i").contains(event->text()))
        openEditor(m_cursor, event->text());
    else if (step == 0)
        QWidget::keyPressEvent(event);
    update();
}

void CostView::openEditor(int entry, const QString& typed)
{
    auto* editor = new QLineEdit(QString::fromStdString(formatEnergy(shown(m_costs.values[entry]))), this);
    editor->setObjectName("costEditor");
    editor->setValidator(
        new QRegularExpressionValidator(QRegularExpression(R"(inf|-?\d{1,15}([.,]\d*)?([eE]-?\d)?)"), editor));
    editor->setAlignment(Qt::AlignCenter);
    editor->resize(std::min(width(), 70), std::min(height(), editor->sizeHint().height()));
    const QPoint corner = cellOf(entry).center().toPoint() - editor->rect().center();
    editor->move(std::clamp(corner.x(), 0, width() - editor->width()),
                 std::clamp(corner.y(), 0, height() - editor->height()));
    editor->show();
    editor->setFocus();
    if (typed.isEmpty())
        editor->selectAll();
    else
        editor->setText(typed);
    connect(editor, &QLineEdit::editingFinished, editor, &QObject::deleteLater);
    connect(editor, &QLineEdit::returnPressed, this, qOverload<>(&QWidget::setFocus), Qt::QueuedConnection);
    // Queued, since the answer replaces the costs and this editor with them.
    connect(editor, &QLineEdit::returnPressed, this, [this, editor, entry] {
        auto value = parseNumber(editor->text().replace(',', '.').toStdString());
        if (value && m_costs.asProbabilities)
            value = *value >= 0 && *value < forbidden ? std::optional(-std::log(*value)) : std::nullopt;
        if (value)
            QMetaObject::invokeMethod(
                this, [this, entry, value] { emit entryEdited(entry, *value); }, Qt::QueuedConnection);
    });
}

bool CostView::event(QEvent* event)
{
    if (event->type() != QEvent::ToolTip)
        return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    if (const int entry = entryAt(help->pos()); entry >= 0)
        QToolTip::showText(help->globalPos(),
                           theme::plainTip((m_costs.asBars ? "Label " : "Labels ") + m_costs.namesOf(entry).join(", ")
                                           + ": " + theme::number(shown(m_costs.values[entry]))
                                           + (m_costs.isEditable ? "\nDouble-click to change it" : "")),
                           this);
    return true;
}

} // namespace tightrope
