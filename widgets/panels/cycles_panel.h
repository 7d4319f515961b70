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

/// The frustrated cycles of the chosen region, or of the whole model, by the bound that each gains.
class CyclesPanel : public QWidget
{
    Q_OBJECT

public:
    explicit CyclesPanel(ViewState& state, QWidget* parent = nullptr);

    const QAbstractItemModel& table() const;

signals:
    /// Positions in the explanation's list.
    void tighteningRequested(const std::vector<int>& cycles, bool findsMore);
    void undoRequested();
    void exportRequested();

private:
    QLayout* makeButtons();
    void showCycles();
    void showChoice();

    ViewState& m_state;
    /// The cycle of each row, and the region that they were listed for.
    std::vector<int> m_listed;
    int m_region = -1;
    RowsModel* m_rows;
    QTableView* m_table;
    QLabel* m_heading;
    QLabel* m_text;
    QPushButton* m_one = nullptr;
    QPushButton* m_ofRegion = nullptr;
    QPushButton* m_all = nullptr;
    QPushButton* m_undo = nullptr;
    QPushButton* m_export = nullptr;
};

} // namespace tightrope
