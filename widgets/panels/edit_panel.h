#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

class QComboBox;
class QLabel;
class QLineEdit;
class QPushButton;
class QSpinBox;

namespace tightrope
{

/// What can be changed about the selected node or edge while a model is drawn.
class EditPanel : public QWidget
{
    Q_OBJECT

public:
    explicit EditPanel(ViewState& state, QWidget* parent = nullptr);

signals:
    void addingRequested();

private:
    QWidget* makeNodeFields();
    QWidget* makeTableFields();
    void setTable(TableKind kind);
    void showSelection();
    void showNode(int node);
    /// Whether the fields are those of a node of the open model. One that loses the keyboard may report when they are
    /// not.
    bool editsNode() const;

    ViewState& m_state;
    /// What the fields were filled from.
    std::weak_ptr<const ModelFile> m_file;
    std::vector<int> m_scope;
    QLabel* m_title;
    QLineEdit* m_name;
    QSpinBox* m_labels;
    QComboBox* m_partner;
    QLineEdit* m_weight;
    QLineEdit* m_costs;
    QPushButton* m_delete;
    std::vector<QWidget*> m_forEdges;
    QWidget* m_nodeFields;
    QWidget* m_tableFields;
};

} // namespace tightrope
