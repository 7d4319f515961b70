#pragma once

#include <QWidget>
#include <cmath>

namespace tightrope
{

/// One row of costs as bars, or a table of them as a heat map. Minima have a dot, forbidden entries are hatched,
/// and the chosen entry is framed. A double click edits an entry, and so do the arrow keys and typing.
class CostView : public QWidget
{
    Q_OBJECT

public:
    struct Costs {
        std::vector<double> values;
        int columns = 1;
        bool asBars = true;
        int chosen = -1;
        bool isEditable = false;
        /// The labels of an entry. The last is its column's, and the others are its row's.
        std::function<QStringList(int)> namesOf = {};
        /// The values are minus the logs of what is shown and typed.
        bool asProbabilities = false;
    };

    explicit CostView(QWidget* parent = nullptr);

    void setCosts(Costs costs);
    const Costs& costs() const { return m_costs; }
    QRectF cellOf(int entry) const;

signals:
    void entryClicked(int entry);
    void entryEdited(int entry, double value);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void resizeEvent(QResizeEvent* /*event*/) override { arrange(); }
    bool event(QEvent* event) override;

private:
    int rows() const { return static_cast<int>(m_costs.values.size()) / m_costs.columns; }
    /// The cells, without the names beside them.
    QRectF grid() const { return QRectF(rect()).adjusted(m_rowNamesWidth, 0, 0, -m_columnNamesHeight); }
    double shown(double cost) const { return m_costs.asProbabilities ? std::exp(-cost) : cost; }
    QFont smallFont() const;
    void arrange();
    void openEditor(int entry, const QString& typed = {});
    void paintNames(QPainter& painter) const;
    int entryAt(QPointF point) const;
    /// Empty if the cells are too small.
    QStringList entryTexts(const QFontMetrics& metrics) const;
    void paintEntry(QPainter& painter, int entry, const QString& text) const;

    Costs m_costs;
    /// The entry that the keys edit.
    int m_cursor = 0;
    QStringList m_columnNames;
    QStringList m_rowNames;
    int m_rowNamesWidth = 0;
    int m_columnNamesHeight = 0;
    /// Names that are wider than their columns stand upright.
    bool m_namesAreTurned = false;
    double m_lowest = 0;
    double m_highest = 0;
};

} // namespace tightrope
