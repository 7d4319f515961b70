#pragma once

#include "widgets/export.h"
#include "widgets/refreshing.h"
#include "widgets/state/view_state.h"

class QComboBox;
class QCPItemStraightLine;
class QCustomPlot;

namespace tightrope
{

/// The best energy and the lower bound, and their gap on a log axis. A pinned run's bounds are drawn dotted.
class BoundsPlot : public RefreshingWidget
{
    Q_OBJECT

public:
    BoundsPlot(ViewState& state, ViewState& pinned, QWidget* parent = nullptr);

    Figure figure();
    QPixmap picture(QSize size);

protected:
    void refresh() override;

private:
    bool isByIteration() const;
    double keyOf(const Frame& frame) const { return isByIteration() ? frame.iteration : frame.seconds; }
    double endOf(const Trace& trace) const { return isByIteration() ? trace.frames.back().iteration : trace.seconds; }
    void addRun(const Run& run, bool isPinned);
    void addNote(const QString& text);
    void shadePhases(const Trace& trace);
    void chooseRanges(const Trace& trace);
    void moveCursor();
    void seekTo(double key);

    ViewState& m_state;
    ViewState& m_pinned;
    QCustomPlot* m_plot;
    QComboBox* m_axis;
    QCPItemStraightLine* m_cursor = nullptr;
};

} // namespace tightrope
