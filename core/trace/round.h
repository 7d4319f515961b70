#pragma once

namespace tightrope
{

/// The state after one round of searching B.
struct Round {
    int hardNodes = 0;
    double lowerBound = 0;
    double energy = 0;
    /// Since the solver started.
    double seconds = 0;
};

} // namespace tightrope
