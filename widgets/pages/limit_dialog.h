#pragma once

#include "widgets/state/document.h"

#include <QDialog>

class QComboBox;
class QLabel;
class QLineEdit;
class QPushButton;

namespace tightrope
{

/// States a linear constraint: which nodes count, with which labels, by how much, and the limits of their sum.
class LimitDialog : public QDialog
{
    Q_OBJECT

public:
    /// The labeling and the label may be empty.
    LimitDialog(Document document, Labeling labeling, const QString& label, QWidget* parent = nullptr);

    /// Throws InputError.
    Constraint constraint() const;
    /// Such as "the count of night at most 3".
    QString description() const;

private:
    /// Without the limits.
    Constraint sum() const;
    void showSum();

    Document m_document;
    Labeling m_labeling;
    QLineEdit* m_nodes;
    QComboBox* m_labels;
    QLineEdit* m_sizes;
    QLineEdit* m_atLeast;
    QLineEdit* m_atMost;
    QLabel* m_note;
    QPushButton* m_add;
};

} // namespace tightrope
