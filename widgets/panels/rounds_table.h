#pragma once

#include "widgets/refreshing.h"
#include "widgets/state/view_state.h"

class QAbstractItemModel;
class QTableView;

namespace tightrope
{

class RowsModel;

/// A row for each round. Clicking one goes to it.
class RoundsTable : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit RoundsTable(ViewState& state, QWidget* parent = nullptr);

    const QAbstractItemModel& table();

protected:
    void refresh() override;

private:
    ViewState& m_state;
    RowsModel* m_rows;
    QTableView* m_table;
    std::vector<int> m_frames;
};

} // namespace tightrope
