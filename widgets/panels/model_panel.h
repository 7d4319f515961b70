#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

class QCheckBox;
class QComboBox;
class QFormLayout;
class QLabel;

namespace tightrope
{

/// The open model's sizes, how its values were read, and its file's warnings.
class ModelPanel : public QWidget
{
    Q_OBJECT

public:
    explicit ModelPanel(ViewState& state, QWidget* parent = nullptr);

signals:
    /// The file should be read again in this way.
    void sourceChosen(const tightrope::ModelSource& source);

private:
    void showDocument();

    void reopen(const std::function<void(ModelSource&)>& change);
    void addRow(const QString& name, const QString& value, const QString& tip);

    ViewState& m_state;

    QFormLayout* m_rows;
    QComboBox* m_values;
    QLabel* m_reading;

    QCheckBox* m_complete;
    QLabel* m_warnings;
};

} // namespace tightrope
