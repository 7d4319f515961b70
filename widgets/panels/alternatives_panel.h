#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

class QLabel;
class QLineEdit;
class QPushButton;
class QSpinBox;
class QTableView;

namespace tightrope
{

class RowsModel;

/// The best labelings in order. Choosing one marks where it differs from the optimum.
class AlternativesPanel : public QWidget
{
    Q_OBJECT

public:
    explicit AlternativesPanel(ViewState& state, QWidget* parent = nullptr);

    void setRequest(const ListRequest& request);

signals:
    void listRequested(const tightrope::ListRequest& request);

private:
    QLayout* makeForm();
    void showList();
    void choose(int rank);

    ViewState& m_state;
    std::shared_ptr<const AlternativeList> m_shown;
    RowsModel* m_rows;
    QTableView* m_table;
    QSpinBox* m_count;
    QSpinBox* m_distance;
    QLineEdit* m_within;
    QPushButton* m_find;
    QLabel* m_summary;
};

} // namespace tightrope
