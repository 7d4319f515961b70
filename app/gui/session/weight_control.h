#pragma once

#include "app/gui/session/background_lane.h"
#include "widgets/state/view_state.h"

#include <QTimer>

#include <string>

namespace tightrope
{

/// Gives the document the weights that the user asks for, and sweeps one of them. Both happen off the UI thread.
class WeightControl : public QObject
{
    Q_OBJECT

public:
    explicit WeightControl(ViewState& state);

    /// Round the term's present weight. The options' limits are for each point.
    void sweep(const std::string& term, Options options);
    /// The points solved so far stay.
    void stopSweep() { m_sweeping.requestStop(); }
    bool isSweeping() const { return m_sweeping.isBusy(); }
    bool isBusy() const { return isSweeping() || m_state.isReweighing(); }

signals:
    /// It has the weights that were asked for a moment ago, and is to be solved.
    void weighed(const tightrope::Document& document);
    void activityChanged();
    void failed(const QString& message);

private:
    void weighIfDue();
    void dropOutdatedSweep();
    void addPoint(const Sweep::Point& point);
    void adoptShownAnswer();

    ViewState& m_state;
    /// The document when the sweep began.
    Document m_swept;
    /// While it runs, the last solve has time to get somewhere.
    QTimer m_rest;
    BackgroundLane m_weighing;
    BackgroundLane m_sweeping;
};

} // namespace tightrope
