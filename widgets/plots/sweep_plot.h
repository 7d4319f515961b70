#pragma once

#include "widgets/export.h"
#include "widgets/refreshing.h"
#include "widgets/state/view_state.h"

class QCustomPlot;
class QLabel;
class QPushButton;

namespace tightrope
{

/// The answer's accuracy and the LP gap against one term's weight. A click takes the weight of the nearest point.
class SweepPlot : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit SweepPlot(ViewState& state, QWidget* parent = nullptr);

    Figure figure();

signals:
    void saveRequested();

protected:
    void refresh() override;

private:
    void plotPoints(const Sweep& sweep);
    void chooseNearest(double pixel);

    ViewState& m_state;
    QCustomPlot* m_plot;
    QLabel* m_text;
    QPushButton* m_save;
};

} // namespace tightrope
