#include "core/model/cost_range.h"

#include <algorithm>

namespace tightrope
{

[[gnu::flatten]] CostRange costRange(const Model& model, const Limits& limits)
{
    CostRange range;
    Sum highest;
    Pacer pacer(limits);
    model.forEachFactor([&](auto /*scope*/, const WeightedFunction& function, auto /*term*/) {
        pacer.step();
        const CostFunction::Summary summary = function.summary();
        if (summary.minimum != 0)
            range.base += summary.minimum;
        highest += std::max(summary.minimum, summary.maximum);
        range.negativeMass += std::max(0.0, -summary.minimum);
        range.spans += std::max(0.0, summary.maximum - summary.minimum);
        range.widestSpan = std::max(range.widestSpan, summary.maximum - summary.minimum);
        range.leastRise = std::min(range.leastRise, riseOf(summary));
        range.integral = range.integral && summary.integral;
    });
    range.lowest = range.base.value();
    range.highest = highest.value();
    return range;
}

} // namespace tightrope
