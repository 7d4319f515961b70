#pragma once

#include "app/gui/session/background_lane.h"
#include "widgets/state/view_state.h"

namespace tightrope
{

class RunControl;

/// Turns strokes into a model off the UI thread. Those that come while one is built or solved wait their turn together,
/// so that answers keep appearing during a long stroke.
class PaintControl : public QObject
{
    Q_OBJECT

public:
    PaintControl(ViewState& state, const RunControl& control);

    bool isBusy() const { return m_state.isRepainting(); }

signals:
    void painted(const tightrope::Document& document);
    void failed(const QString& message);

private:
    void buildIfDue();

    ViewState& m_state;
    const RunControl& m_control;
    BackgroundLane m_building;
};

} // namespace tightrope
