#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

class QLabel;

namespace tightrope
{

/// The run's status, and the energy, gap and size of B at the instant shown.
class StatusLine : public QWidget
{
    Q_OBJECT

public:
    explicit StatusLine(ViewState& state, QWidget* parent = nullptr);

    /// What the solver is doing, such as "Paused"; empty when it is idle.
    void setActivity(const QString& activity);

private:
    void showFrame();

    ViewState& m_state;
    QString m_activity;
    QLabel* m_status;
    QLabel* m_energy;
    QLabel* m_gap;
    QLabel* m_hard;
};

} // namespace tightrope
