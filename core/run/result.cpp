#include "core/run/result.h"

#include <array>

namespace tightrope
{

std::string statusName(Status status)
{
    constexpr std::array names{"optimal",      "infeasible",  "gap_reached", "time_limit",
                               "memory_limit", "interrupted", "lp_only"};
    return names.at(static_cast<std::size_t>(status));
}

std::string statusTitle(Status status)
{
    constexpr std::array titles{"Optimal",      "Infeasible", "Gap reached", "Time limit",
                                "Memory limit", "Stopped",    "LP only"};
    return titles.at(static_cast<std::size_t>(status));
}

Status statusAt(StopReason reason)
{
    return reason == StopReason::Memory   ? Status::MemoryLimit
        : reason == StopReason::Interrupt ? Status::Interrupted
                                          : Status::TimeLimit;
}

bool wasCutShort(Status status)
{
    return status == Status::TimeLimit || status == Status::MemoryLimit || status == Status::Interrupted;
}

} // namespace tightrope
