#include "core/support/parallel.h"

#include "core/support/control_groups.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <sched.h>
#include <system_error>
#include <thread>
#include <vector>

namespace tightrope
{

int availableThreads()
{
    cpu_set_t cores;
    const double allowed = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    return static_cast<int>(std::max(1.0, std::min(allowed, std::ceil(ownControlGroups().cores))));
}

void parallelFor(int count, int threads, const std::function<void(int)>& task)
{
    std::atomic<int> next = 0;
    std::atomic_flag failed;
    std::exception_ptr failure;
    const auto work = [&] {
        try {
            for (int index = next++; index < count; index = next++)
                task(index);
        } catch (...) {
            next = count;
            if (!failed.test_and_set())
                failure = std::current_exception();
        }
    };
    {
        std::vector<std::jthread> helpers;
        try {
            while (static_cast<int>(helpers.size()) + 1 < std::min(threads, count))
                helpers.emplace_back(work);
        } catch (const std::system_error&) {
            // No more threads to be had: those that run do all the work.
        }
        work();
    }
    if (failure)
        std::rethrow_exception(failure);
}

} // namespace tightrope
