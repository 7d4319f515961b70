#include "core/support/control_groups.h"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();
/// Version 1 writes "no limit" as a huge number.
constexpr double largestLimit = 1e18;

/// "max" and -1 stand for no limit.
double limitIn(const fs::path& file)
{
    double value = 0;
    return std::ifstream(file) >> value && value > 0 && value < largestLimit ? value : unlimited;
}

bool listHas(const std::string& list, const std::string& name)
{
    return ("," + list + ",").find("," + name + ",") != std::string::npos;
}

/// The table of mounts writes a space as \040.
std::string unescaped(std::string text)
{
    for (std::size_t at = 0; (at = text.find("\\040", at)) != std::string::npos;)
        text.replace(at, 4, " ");
    return text;
}

/// The process's group in the hierarchy of this controller; in version 2, the controller is empty.
fs::path ownGroup(const fs::path& root, const std::string& controller)
{
    std::ifstream lines(root / "proc/self/cgroup");
    for (std::string number, controllers, path;
         std::getline(lines, number, ':') && std::getline(lines, controllers, ':') && std::getline(lines, path);)
        if (listHas(controllers, controller))
            return path;
    return {};
}

/// From the mount point down to the process's own group. A container may see only a part of the hierarchy.
std::vector<fs::path> foldersOf(const fs::path& mountPoint, const fs::path& mountedGroup, const fs::path& group)
{
    std::vector<fs::path> folders{mountPoint};
    for (const fs::path& name : group.lexically_relative(mountedGroup)) {
        if (name == "..")
            break;
        if (name != ".")
            folders.push_back(folders.back() / name);
    }
    return folders;
}

void takeMemory(ControlGroups& groups, const fs::path& folder, double bytes)
{
    if (bytes < unlimited)
        groups.memoryLimits.push_back({bytes, folder / "memory.stat"});
}

/// A container may not see the group above it that has the limit. In version 1 its own statistics still tell.
void takeInheritedMemory(ControlGroups& groups, const fs::path& folder)
{
    std::ifstream lines(folder / "memory.stat");
    std::string name;
    for (double bytes = 0; lines >> name >> bytes;)
        if (name == "hierarchical_memory_limit" && bytes > 0 && bytes < largestLimit
            && std::ranges::count(groups.memoryLimits, bytes, &ControlGroups::MemoryLimit::bytes) == 0)
            takeMemory(groups, folder, bytes);
}

void takeCores(ControlGroups& groups, double quota, double period)
{
    if (quota < unlimited && period > 0 && period < unlimited)
        groups.cores = std::min(groups.cores, quota / period);
}

} // namespace

double ControlGroups::MemoryLimit::bytesInUse() const
{
    std::ifstream lines(statistics);
    double inVersion1 = 0;
    double inVersion2 = 0;
    std::string name;
    for (double bytes = 0; lines >> name >> bytes;) {
        inVersion1 += name == "total_rss" || name == "total_shmem" ? bytes : 0;
        inVersion2 += name == "anon" || name == "shmem" ? bytes : 0;
    }
    return std::max(inVersion1, inVersion2);
}

ControlGroups readControlGroups(const fs::path& root)
{
    ControlGroups groups;
    std::ifstream mounts(root / "proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);) {
        const std::size_t separator = line.find(" - cgroup");
        if (separator == std::string::npos)
            continue;
        std::string skipped;
        std::string mountedGroup;
        std::string mountPoint;
        std::string type;
        std::string options;
        std::istringstream(line) >> skipped >> skipped >> skipped >> mountedGroup >> mountPoint;
        std::istringstream(line.substr(separator + 3)) >> type >> skipped >> options;
        const auto folders = [&](const std::string& controller) {
            const bool isMounted = controller.empty() ? type == "cgroup2" : listHas(options, controller);
            return isMounted ? foldersOf(root / fs::path(unescaped(mountPoint)).relative_path(),
                                         unescaped(mountedGroup), ownGroup(root, controller))
                             : std::vector<fs::path>();
        };
        for (const fs::path& folder : folders("memory")) {
            takeMemory(groups, folder, limitIn(folder / "memory.limit_in_bytes"));
            takeInheritedMemory(groups, folder);
        }
        for (const fs::path& folder : folders("cpu"))
            takeCores(groups, limitIn(folder / "cpu.cfs_quota_us"), limitIn(folder / "cpu.cfs_period_us"));
        for (const fs::path& folder : folders("")) {
            // Above memory.high the kernel does not kill, but slows the process to a crawl.
            takeMemory(groups, folder, std::min(limitIn(folder / "memory.max"), limitIn(folder / "memory.high")));
            double period = 0;
            std::ifstream(folder / "cpu.max") >> skipped >> period;
            takeCores(groups, limitIn(folder / "cpu.max"), period);
        }
    }
    return groups;
}

const ControlGroups& ownControlGroups()
{
    static const ControlGroups groups = readControlGroups("/");
    return groups;
}

} // namespace tightrope
