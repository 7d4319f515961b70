#pragma once

#include "core/trace/events.h"

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <stop_token>

namespace tightrope
{

/// Carries a run's events from the solver to the window, which fetches them when it has time. It holds the solver
/// only for a pause or for slow motion.
class EventChannel : public Observer
{
public:
    using Events = std::vector<std::pair<double, Event>>;

    /// `slowness` stretches the usual waits of slow motion. Zero is full speed.
    EventChannel(bool paused, double slowness)
        : m_paused(paused)
        , m_slowness(slowness)
    {
    }

    /// A stop releases the solver. Call this before the run starts.
    void setStopToken(std::stop_token stop) { m_stop = std::move(stop); }
    void onEvent(double seconds, const Event& event) override;
    bool wantsPictures() const override { return true; }

    bool wantsLabelsInPlay() const override { return true; }
    bool wantsFineSteps() const override { return m_wantsFineSteps; }

    void setWantsFineSteps(bool wants) { m_wantsFineSteps = wants; }
    Events take();
    void setPaused(bool paused);
    void setSlowness(double slowness);
    /// Lets a paused solver go on to its next step.
    void allowStep();

private:
    std::stop_token m_stop;
    std::mutex m_mutex;
    std::condition_variable_any m_changed;
    Events m_events;
    bool m_paused;
    double m_slowness;
    /// Pause also holds a long search, which has no steps. Step lets it run to its end.
    bool m_holdsAnywhere = false;
    bool m_isHeldInMidStep = false;
    int m_allowedSteps = 0;
    std::atomic<bool> m_wantsFineSteps = false;
};

} // namespace tightrope
