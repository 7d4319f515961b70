#pragma once

#include "widgets/refreshing.h"
#include "widgets/state/view_state.h"

class QPushButton;
class QTableView;

namespace tightrope
{

class SolutionModel;

/// Each variable's label. Its selection is the graph's.
class SolutionPanel : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit SolutionPanel(ViewState& state, QWidget* parent = nullptr);

signals:
    void exportRequested();
    void marginsRequested();

protected:
    void refresh() override;

private:
    void showSelection(bool scrolls);
    void fitColumns();

    ViewState& m_state;
    SolutionModel* m_rows;
    QTableView* m_table;

    QPushButton* m_export;
    QPushButton* m_margins;
    bool m_isSelecting = false;
};

} // namespace tightrope
