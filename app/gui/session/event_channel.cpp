#include "app/gui/session/event_channel.h"

#include <utility>

namespace tightrope
{
namespace
{

constexpr std::chrono::milliseconds slowIteration(50);
constexpr std::chrono::milliseconds slowRoundStep(350);

} // namespace

void EventChannel::onEvent(double seconds, const Event& event)
{
    std::unique_lock lock(m_mutex);
    m_events.emplace_back(seconds, event);
    m_isHeldInMidStep = m_holdsAnywhere && std::holds_alternative<WorkDone>(event);
    m_changed.wait(lock, m_stop, [this] { return !m_isHeldInMidStep || !m_holdsAnywhere; });
    m_isHeldInMidStep = false;
    if (!isStep(event))
        return;
    m_changed.wait_for(lock, m_stop,
                       m_slowness * (std::holds_alternative<IterationEnded>(event) ? slowIteration : slowRoundStep),
                       [this] { return m_slowness == 0 || m_paused; });
    m_changed.wait(lock, m_stop, [this] { return !m_paused || m_allowedSteps > 0; });
    m_allowedSteps = std::max(0, m_allowedSteps - 1);
}

EventChannel::Events EventChannel::take()
{
    const std::lock_guard lock(m_mutex);
    return std::exchange(m_events, {});
}

void EventChannel::setPaused(bool paused)
{
    const std::lock_guard lock(m_mutex);
    m_paused = m_holdsAnywhere = paused;
    m_allowedSteps = 0;
    m_changed.notify_all();
}

void EventChannel::setSlowness(double slowness)
{
    const std::lock_guard lock(m_mutex);
    m_slowness = slowness;
    m_changed.notify_all();
}

void EventChannel::allowStep()
{
    const std::lock_guard lock(m_mutex);
    // From the middle of a step, one step on is that step's end.
    m_allowedSteps += m_isHeldInMidStep ? 0 : 1;
    m_holdsAnywhere = false;
    m_changed.notify_all();
}

} // namespace tightrope
