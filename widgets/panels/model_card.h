#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

class QLabel;
class QPushButton;

namespace tightrope
{

/// The open model's name and size, and what needs attention: its evidence and its file's warnings.
class ModelCard : public QWidget
{
    Q_OBJECT

public:
    explicit ModelCard(ViewState& state, QWidget* parent = nullptr);

signals:
    void detailsRequested();
    /// The file should be read again in this way.
    void sourceChosen(const tightrope::ModelSource& source);

private:
    void showDocument();
    void showEvidence();

    ViewState& m_state;
    QLabel* m_name;
    QLabel* m_facts;
    QLabel* m_evidence;
    QPushButton* m_evidenceButton;
    QLabel* m_warning;
};

/// All that there is to say about how the file was read.
QStringList warningsOf(const Document& document);

} // namespace tightrope
