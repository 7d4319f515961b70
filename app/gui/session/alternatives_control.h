#pragma once

#include "app/gui/session/background_lane.h"
#include "widgets/state/view_state.h"

namespace tightrope
{

/// Works out further labelings and margins of the run shown, off the UI thread. The selected node's margin, and all
/// margins for the colouring that needs them, come unasked.
class AlternativesControl : public QObject
{
    Q_OBJECT

public:
    explicit AlternativesControl(ViewState& state);

    void list(const ListRequest& request);
    void findAllMargins();
    /// What is known by then stays.
    void stop();
    bool isBusy() const { return m_listing.isBusy() || m_allMargins.isBusy() || m_oneMargin.isBusy(); }

signals:
    void activityChanged();
    void logged(const QString& line);
    void failed(const QString& message);

private:
    void followState();
    void startMargins(BackgroundLane& lane, const std::vector<int>& variables, double seconds);
    void takeMargins(const Margins& margins);

    ViewState& m_state;
    /// The run that the lanes work on.
    std::shared_ptr<Run> m_run;
    int m_askedNode = -1;
    BackgroundLane m_listing;
    BackgroundLane m_allMargins;
    BackgroundLane m_oneMargin;
};

} // namespace tightrope
