#include "core/analysis/frustration.h"

#include "core/dual/tightening/tightener.h"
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

Frustration findFrustration(const Dual& dual, double energy, double budget, WorkerPool& workers, const Limits& limits,
                            const std::function<void(const std::string&)>& warn)
{
    const std::vector<int> nodes = indicesBelow(dual.nodeCount());
    const double tolerance = std::max(1e-6, 1e-9 * std::abs(energy)) / 2;
    const double cutoff = energy - dual.constant;
    Frustration found;
    try {
        Tightener all(dual, nodes, {.cutoff = cutoff, .warn = warn}, workers, limits);
        while (!all.isSettled() && all.bound() < cutoff - tolerance && all.work() < budget) {
            if (all.step(cutoff))
                found.cycles = all.cycles();
            found.tightenedBound = dual.constant + all.bound();
        }
        found.tightenedBound = dual.constant + all.bound();
        std::ranges::stable_sort(found.cycles, std::greater<>(), weakestMultiplier);

        Tightener probe(dual, nodes, {.cutoff = cutoff, .findsCycles = false, .warn = warn}, workers, limits);
        while (!found.cycles.empty() && !probe.isSettled() && probe.work() < budget / 2)
            probe.step(cutoff);
        for (auto cycle = found.cycles.begin(); cycle != found.cycles.end() && probe.work() < budget; ++cycle)
            if (const double gain = probe.gainOf(*cycle); gain > tolerance)
                cycle->gain = gain;
    } catch (const Stopped&) {
        // The caller sees the limit too.
    } catch (const BackendFailure& failure) {
        warn(failure.what() + std::string("; some cycles' gains are not measured"));
    }
    std::ranges::stable_sort(found.cycles, std::greater<>(), &Cycle::gain);
    return found;
}

} // namespace tightrope
