#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

class QAbstractItemModel;
class QLabel;
class QPushButton;
class QTableView;

namespace tightrope
{

class RowsModel;

/// The verdict on the LP, and the hard regions ranked by their share of the LP gap. Choosing one zooms to it.
class RegionsPanel : public QWidget
{
    Q_OBJECT

public:
    explicit RegionsPanel(ViewState& state, QWidget* parent = nullptr);

    const QAbstractItemModel& table() const;

signals:
    void explainRequested();
    void exportRequested();

private:
    void showRegions();
    void showSelection();

    ViewState& m_state;
    RowsModel* m_rows;
    QTableView* m_table;
    QLabel* m_verdict;
    QLabel* m_cause;
    QPushButton* m_explain;
    QPushButton* m_export;
};

} // namespace tightrope
