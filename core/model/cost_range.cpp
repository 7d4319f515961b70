#include "core/model/cost_range.h"

#include <algorithm>

namespace tightrope
{

[[gnu::flatten]] CostRange costRange(const Model& model, const Limits& limits)
{
    CostRange range;
    Sum highest;
    Pacer pacer(limits);
    std::vector<CostFunction::Summary> summaries;
    summaries.reserve(model.isPacked() ? 0 : model.functions().size());
    for (const WeightedFunction& function : model.isPacked() ? std::span<WeightedFunction>() : model.functions()) {
        pacer.step();
        summaries.push_back(function.summary());
    }
    int factor = 0;
    model.forEachFactor([&](auto /*scope*/, const WeightedFunction& function, auto /*term*/) {
        pacer.step();
        const CostFunction::Summary summary =
            summaries.empty() ? function.summary() : summaries[model.functionIndex(factor++)];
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
