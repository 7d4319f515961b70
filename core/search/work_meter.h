#pragma once

#include "core/dual/storage/work.h"

#include <atomic>
#include <functional>
#include <utility>

namespace tightrope
{

/// Collects the work of one search, and passes it on in portions. Thread-safe.
class WorkMeter
{
public:
    explicit WorkMeter(std::function<void(double)> onWork = {})
        : m_onWork(std::move(onWork))
    {
    }

    /// Charge a long step before it is taken, so that watchers do not have to wait for earlier news.
    void add(double work)
    {
        m_total += work;
        if (m_onWork && (m_pending += work) >= workPerReport)
            m_onWork(m_pending.exchange(0));
    }

    double total() const { return m_total; }

    /// Asks for the news to be shown at once.
    void showNow()
    {
        if (!m_onWork)
            return;
        m_onWork(m_pending.exchange(0));
        m_onWork(0);
    }

private:
    std::function<void(double)> m_onWork;
    std::atomic<double> m_pending = 0;
    std::atomic<double> m_total = 0;
};

} // namespace tightrope
