#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <stop_token>

namespace tightrope
{

struct ControlGroups;

enum class StopReason { None, Time, Memory, Interrupt };

/// Thrown out of work that has no partial result to hand back.
struct Stopped {
};

/// What this process holds in memory.
double residentBytes();
/// The heap keeps what small blocks have freed, where it is of no use to a large one.
void returnFreedMemory();

class Stopwatch
{
public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - m_start).count(); }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point m_start = Clock::now();
};

/// The clock of one run, and the question "must I stop?" that every phase polls. Thread-safe.
class Limits
{
public:
    Limits() = default;
    /// Zero megabytes stands for most of what the machine and the process's control groups have.
    explicit Limits(std::stop_token stop, double seconds = std::numeric_limits<double>::infinity(),
                    double megabytes = 0);
    Limits(std::stop_token stop, double seconds, double megabytes, const ControlGroups& groups);
    /// Shares the parent's limits, and can also be stopped on its own.
    Limits(const Limits& parent, std::stop_token stop);

    /// For the work that wraps a result up: once these limits are reached, it has a moment more. They must outlive
    /// the new ones.
    Limits withGrace() const;

    double seconds() const;
    /// Until the time limit.
    double secondsLeft() const { return m_parent ? m_parent->secondsLeft() : m_seconds - seconds(); }
    /// The clock stands still meanwhile, for all threads, as during a pause. One call at a time.
    void whileHeld(const std::function<void()>& work);
    /// Has `beat` called ten times a second, by whichever thread polls. Set it before any does.
    void setHeartbeat(std::function<void()> beat) { m_beat = std::move(beat); }

    bool reached() const;
    void throwIfReached() const;
    /// Whether the process can grow by this much within the memory limit.
    bool canAllocate(double bytes) const;
    /// Ends the run for lack of memory.
    void reportOutOfMemory() const;
    StopReason reason() const { return m_reason; }

private:
    Limits(double graceSeconds, const Limits& parent);

    bool hasUsedGrace() const;
    void beatIfDue(double now) const;

    const Limits* m_parent = nullptr;
    const ControlGroups* m_groups = nullptr;
    std::function<void()> m_beat;
    mutable std::atomic<double> m_lastBeat = 0;
    std::stop_token m_stop;
    Stopwatch m_watch;
    double m_seconds = std::numeric_limits<double>::infinity();
    double m_bytes = std::numeric_limits<double>::infinity();
    double m_graceSeconds = 0;
    mutable std::atomic<double> m_graceEnd = std::numeric_limits<double>::infinity();
    std::atomic<double> m_excluded = 0;
    /// What the clock shows while it is held.
    std::atomic<double> m_heldAt = std::numeric_limits<double>::infinity();
    mutable std::atomic<double> m_nextMemoryCheck = 0;
    mutable std::atomic<StopReason> m_reason = StopReason::None;
};

/// For a loop whose steps take nanoseconds: looks at the limits once in very many, and not at the first.
class Pacer
{
public:
    explicit Pacer(const Limits& limits)
        : m_limits(limits)
    {
    }

    /// Throws Stopped.
    void step()
    {
        if (++m_steps % stepsPerCheck == 0)
            m_limits.throwIfReached();
    }

private:
    static constexpr unsigned stepsPerCheck = 1 << 18;

    const Limits& m_limits;
    unsigned m_steps = 0;
};

} // namespace tightrope
