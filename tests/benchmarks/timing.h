#pragma once

#include "core/support/limits.h"

#include <algorithm>

namespace tightrope::testing
{

/// The shortest of several runs, in seconds.
template <class Work>
double bestSeconds(int runs, Work work)
{
    double best = std::numeric_limits<double>::infinity();
    while (runs-- > 0) {
        const Stopwatch watch;
        work();
        best = std::min(best, watch.seconds());
    }
    return best;
}

} // namespace tightrope::testing
