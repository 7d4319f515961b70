#pragma once

#include <functional>

namespace tightrope
{

/// The cores that this process may use, by its affinity and its control groups.
int availableThreads();

/// Calls task(0) to task(count - 1), handed out in order to at most `threads` threads, the caller's among them.
/// The first exception is rethrown once all have ended.
void parallelFor(int count, int threads, const std::function<void(int)>& task);

} // namespace tightrope
