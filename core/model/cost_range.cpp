#include "core/model/cost_range.h"

#include <algorithm>

namespace tightrope
{

CostRange costRange(const Model& model)
{
    CostRange range;
    Sum highest;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const CostFunction::Summary summary = model.function(factor).summary();
        range.base += summary.minimum;
        highest += std::max(summary.minimum, summary.maximum);
        range.negativeMass += std::max(0.0, -summary.minimum);
        range.spans += std::max(0.0, summary.maximum - summary.minimum);
        range.widestSpan = std::max(range.widestSpan, summary.maximum - summary.minimum);
        range.integral = range.integral && summary.integral;
    }
    range.lowest = range.base.value();
    range.highest = highest.value();
    return range;
}

} // namespace tightrope
