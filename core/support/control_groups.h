#pragma once

#include <filesystem>
#include <limits>
#include <vector>

// Docker, Slurm and systemd confine a process with Linux control groups, of version 1 or 2, and kill it if it takes
// more memory than they allow. The machine's own figures say nothing about that.
namespace tightrope
{

struct ControlGroups {
    struct MemoryLimit {
        double bytes;
        std::filesystem::path statistics;

        /// What all processes of the group hold and the kernel cannot take back.
        double bytesInUse() const;
    };

    /// The least that the process's group and those above it allow.
    double cores = std::numeric_limits<double>::infinity();
    /// One for each of those groups that has a limit.
    std::vector<MemoryLimit> memoryLimits;
};

/// Looks for proc and the mount points below `root`. What is missing or unreadable sets no limit.
ControlGroups readControlGroups(const std::filesystem::path& root);
/// Those of this process, as they were at the first call.
const ControlGroups& ownControlGroups();

} // namespace tightrope
