#pragma once

#include <QColor>
#include <QWidget>

#include <vector>

namespace tightrope
{

/// A few rows, each with a name, a bar and a number.
class BarList : public QWidget
{
    Q_OBJECT

public:
    struct Row {
        QString name;
        /// The bar's ends, from 0 to 1.
        double from;
        double to;
        QColor colour;
        QString number;
        QString tip;
    };

    using QWidget::QWidget;

    void setRows(std::vector<Row> rows);
    const std::vector<Row>& rows() const { return m_rows; }
    int rowHeight() const { return fontMetrics().height() + 5; }
    void paintTo(QPainter& painter, const QRect& area) const;

protected:
    void paintEvent(QPaintEvent* event) override;
    bool event(QEvent* event) override;

private:
    std::vector<Row> m_rows;
};

} // namespace tightrope
