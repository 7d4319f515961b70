#include "core/support/limits.h"

#include "core/support/control_groups.h"

#include <algorithm>
#include <fstream>
#include <malloc.h>
#include <memory>
#include <unistd.h>

namespace tightrope
{
namespace
{

/// Memory is looked at this often, and ten times as often once less room is left than a process can fill meanwhile.
constexpr double memoryCheckSeconds = 0.02;
constexpr double bytesBetweenChecks = 6e7;
/// Of a limit that was asked for. The rest is for what grows between two of the frequent checks.
constexpr double askedShare = 0.93;
constexpr double heartbeatSeconds = 0.1;
/// The rest is for what grows between two checks, and for writing the result.
constexpr double usableShare = 0.8;

double bytesOfPages(long pages)
{
    return static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

} // namespace

void returnFreedMemory()
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

double residentBytes()
{
    long size = 0;
    long resident = 0;
    std::ifstream("/proc/self/statm") >> size >> resident;
    return bytesOfPages(resident);
}

Limits::Limits(std::stop_token stop, double seconds, double megabytes)
    : Limits(std::move(stop), seconds, megabytes, ownControlGroups())
{
}

Limits::Limits(std::stop_token stop, double seconds, double megabytes, const ControlGroups& groups)
    : m_groups(megabytes > 0 ? nullptr : &groups)
    , m_stop(std::move(stop))
    , m_seconds(seconds)
    , m_bytes(megabytes > 0 ? askedShare * megabytes * 1024 * 1024
                            : usableShare * bytesOfPages(sysconf(_SC_PHYS_PAGES)))
{
}

Limits::Limits(const Limits& parent, std::stop_token stop)
    : m_parent(&parent)
    , m_stop(std::move(stop))
{
}

Limits::Limits(double graceSeconds, const Limits& parent)
    : m_parent(&parent)
    , m_graceSeconds(graceSeconds)
{
}

Limits Limits::withGrace() const
{
    return {0.4, *this};
}

bool Limits::hasUsedGrace() const
{
    if (m_graceSeconds == 0)
        return true;
    m_graceEnd = std::min(m_graceEnd.load(), seconds() + m_graceSeconds);
    return seconds() >= m_graceEnd;
}

double Limits::seconds() const
{
    if (m_parent)
        return m_parent->seconds();
    // In this order, since a release lowers the running time before it lets go.
    const double heldAt = m_heldAt;
    return std::min(heldAt, m_watch.seconds() - m_excluded);
}

void Limits::whileHeld(const std::function<void()>& work)
{
    m_heldAt = seconds();
    const auto release = [](Limits* limits) {
        limits->m_excluded = limits->m_watch.seconds() - limits->m_heldAt;
        limits->m_heldAt = std::numeric_limits<double>::infinity();
    };
    const std::unique_ptr<Limits, decltype(release)> releasing(this);
    work();
}

void Limits::beatIfDue(double now) const
{
    if (double last = m_lastBeat;
        m_beat && now >= last + heartbeatSeconds && m_lastBeat.compare_exchange_strong(last, now))
        m_beat();
}

bool Limits::reached() const
{
    if (m_parent && m_beat)
        beatIfDue(seconds());
    if (m_parent)
        return m_stop.stop_requested() || (m_parent->reached() && hasUsedGrace());
    if (m_reason != StopReason::None)
        return true;
    const double now = seconds();
    beatIfDue(now);
    if (m_stop.stop_requested()) {
        m_reason = StopReason::Interrupt;
    } else if (now >= m_seconds) {
        m_reason = StopReason::Time;
    } else if (now >= m_nextMemoryCheck) {
        const bool hasRoom = canAllocate(bytesBetweenChecks);
        m_nextMemoryCheck = now + (hasRoom ? memoryCheckSeconds : memoryCheckSeconds / 10);
        if (!hasRoom && !canAllocate(0))
            m_reason = StopReason::Memory;
    }
    return m_reason != StopReason::None;
}

void Limits::throwIfReached() const
{
    if (reached())
        throw Stopped();
}

bool Limits::canAllocate(double bytes) const
{
    if (m_parent)
        return m_parent->canAllocate(bytes);
    const double own = residentBytes();
    // A group also holds the workers, toulbar2 and whatever else runs in it. Those may use half of the reserve.
    const auto hasRoom = [&](const ControlGroups::MemoryLimit& limit) {
        return own + bytes <= usableShare * limit.bytes
            && limit.bytesInUse() + bytes <= (1 + usableShare) / 2 * limit.bytes;
    };
    return own + bytes <= m_bytes && (!m_groups || std::ranges::all_of(m_groups->memoryLimits, hasRoom));
}

void Limits::reportOutOfMemory() const
{
    if (m_parent)
        m_parent->reportOutOfMemory();
    else
        m_reason = StopReason::Memory;
}

} // namespace tightrope
