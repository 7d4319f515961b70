#pragma once

#include "widgets/refreshing.h"
#include "widgets/state/view_state.h"

class QBoxLayout;
class QComboBox;
class QLabel;
class QPushButton;

namespace tightrope
{

class CostView;

/// The selected node or factor: its costs before and after reparametrization, why it is where it is, and what-if.
class Inspector : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit Inspector(ViewState& state, QWidget* parent = nullptr);

    /// Puts the what-if controls right after this widget in the order of the Tab key.
    void followInTabOrder(QWidget* first);
    /// Gives the keyboard to the original costs.
    void startEditing();

signals:
    void fixingRequested(const tightrope::Fixing& fixing);
    void undoRequested();

protected:
    void refresh() override;

private:
    QWidget* makeWhatIfRow();
    void showNode(int node);
    void showFactor();
    void showCosts();
    void listChoices(int node);

    ViewState& m_state;
    /// Of the selection, sorted.
    std::vector<int> m_scope;
    QLabel* m_title;
    QLabel* m_why;
    QLabel* m_runnerUp;
    QWidget* m_details;
    QBoxLayout* m_tables;
    CostView* m_original;
    CostView* m_reparametrized;
    QLabel* m_originalTitle;
    QLabel* m_reparametrizedTitle;
    QComboBox* m_label;
    QComboBox* m_factors;
    QWidget* m_whatIf;
    QLabel* m_outcome;
    QPushButton* m_undo;
    int m_listedNode = -1;
};

} // namespace tightrope
