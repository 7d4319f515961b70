#pragma once

#include "widgets/export.h"
#include "widgets/refreshing.h"
#include "widgets/state/view_state.h"

class QComboBox;
class QCPAxisRect;
class QCustomPlot;

namespace tightrope
{

/// A histogram of the labels still in play at each node, split by A and B, above a chart that the user picks.
class LabelStatistics : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit LabelStatistics(ViewState& state, QWidget* parent = nullptr);

    Figure figure();

protected:
    void refresh() override;

private:
    void plotLabelCounts();
    void plotLabelsOverTheRun();
    void plotRounds(bool afterPruning);
    void plotComponents();

    ViewState& m_state;
    QCustomPlot* m_plot;
    QCPAxisRect* m_second;
    QComboBox* m_choice;
};

} // namespace tightrope
