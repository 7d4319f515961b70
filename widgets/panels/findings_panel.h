#pragma once

#include "widgets/refreshing.h"
#include "widgets/state/findings.h"

#include <utility>
#include <vector>

class QAction;
class QLabel;
class QPushButton;
class QToolButton;
class QTreeWidget;
class QTreeWidgetItem;

namespace tightrope
{

/// Why the LP leaves nodes open, ranked by the share of its gap. Choosing a finding draws it, and offers its mend.
class FindingsPanel : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit FindingsPanel(ViewState& state, QWidget* parent = nullptr);

signals:
    void mendRequested(const tightrope::Mend& mend);
    void undoRequested();
    void explainRequested();
    void regionExportRequested();
    void tightenedExportRequested();

protected:
    void refresh() override;

private:
    QLayout* makeButtons();
    void addItem(QTreeWidgetItem* parent, const Finding& finding);
    void choose(const QTreeWidgetItem* item);
    void showChoice();

    ViewState& m_state;
    std::vector<std::pair<QTreeWidgetItem*, Selection>> m_items;
    QTreeWidget* m_tree;
    QLabel* m_cause;
    QPushButton* m_mend = nullptr;
    QPushButton* m_mendAll = nullptr;
    QPushButton* m_undo = nullptr;
    QAction* m_explain = nullptr;
    QAction* m_exportRegion = nullptr;
    QAction* m_exportTightened = nullptr;
};

} // namespace tightrope
