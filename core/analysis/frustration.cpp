#include "core/analysis/frustration.h"

#include "core/confine/confined_tightener.h"
#include "core/support/limits.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

double weakestMultiplier(const Cycle& cycle)
{
    return std::abs(std::ranges::min(cycle.multipliers, {}, [](double multiplier) { return std::abs(multiplier); }));
}

} // namespace

Frustration findFrustration(const Dual& dual, const Labeling& best, double tolerance, double budget,
                            WorkerPool& workers, const Limits& limits,
                            const std::function<void(const std::string&)>& warn)
{
    Frustration found;
    try {
        ConfinedTightener all(dual, best, {.cycles = {}, .slack = tolerance / 2, .warn = warn}, workers, limits);
        do {
            if (all.step(best))
                found.cycles = all.cycles();
            found.tightenedBound = std::max(found.tightenedBound, all.bound());
        } while (!all.isSettled() && all.work() < budget);
        std::ranges::stable_sort(found.cycles, std::greater<>(), weakestMultiplier);
        all.measureGains(found.cycles, budget);
    } catch (const Stopped&) {
        // The caller sees the limit too.
    } catch (const BackendFailure& failure) {
        warn(failure.what() + std::string("; some cycles' gains are not measured"));
    }
    std::ranges::stable_sort(found.cycles, std::greater<>(), &Cycle::gain);
    return found;
}

} // namespace tightrope
