#include "core/model/integer_model.h"

#include "core/model/function_algebra.h"
#include "core/support/input_error.h"
#include "core/support/sum.h"

#include <algorithm>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

/// Each function is shifted to a minimum of zero, then scaled and rounded.
Model quantized(const Model& model, double scale, double top, double (*round)(double))
{
    Model result;
    result.energyLimit = top;
    for (const int labels : model.labelCounts())
        result.addVariable(labels);
    for (const CostFunction& function : model.functions()) {
        const double minimum = function.summary().minimum;
        result.addFunction(mapCosts(function, [&](double cost) {
            const double whole = round((cost - minimum) * scale);
            return whole < top ? std::max(0.0, whole) : forbidden;
        }));
    }
    for (int factor = 0; factor < model.factorCount(); ++factor)
        result.addFactor(model.functionIndex(factor), model.scope(factor));
    return result;
}

} // namespace

CostRange costRange(const Model& model)
{
    std::vector<CostFunction::Summary> summaries;
    summaries.reserve(model.functions().size());
    for (const CostFunction& function : model.functions())
        summaries.push_back(function.summary());
    CostRange range;
    Sum lowest;
    Sum highest;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto& summary = summaries[model.functionIndex(factor)];
        lowest += summary.minimum;
        highest += std::max(summary.minimum, summary.maximum);
        range.negativeMass += std::max(0.0, -summary.minimum);
        range.integral = range.integral && summary.integral;
    }
    range.lowest = lowest.value();
    range.highest = highest.value();
    return range;
}

IntegerModel roundedDown(const Model& model, double ceiling, double wantedScale)
{
    const CostRange range = costRange(model);
    const double width = range.lowest < forbidden ? std::max(0.0, std::min(ceiling, range.highest) - range.lowest) : 0;
    const bool exact = range.integral && width < maxIntegerTotal;
    // A power of two scales without error.
    const double scale =
        exact ? 1 : std::exp2(std::floor(std::log2(std::min(wantedScale, maxIntegerTotal / std::max(width, 1e-9)))));
    const double top = std::floor(width * scale) + (exact ? 1 : 1 + model.factorCount());
    return {quantized(model, scale, top, std::floor), scale, range.lowest};
}

IntegerModel roundedToNearest(const Model& model, double scale)
{
    const CostRange range = costRange(model);
    const double offset = range.lowest < forbidden ? range.lowest : 0;
    const double all =
        range.lowest < forbidden ? std::ceil((range.highest - offset) * scale) + model.factorCount() + 1 : 1;
    const double top = std::min(all, std::ceil((model.energyLimit - offset) * scale));
    if (top > maxIntegerTotal)
        throw InputError(fmt::format("as integers the costs could add up to {:.3g}, and precision is lost above {:.0e}",
                                     top, maxIntegerTotal));
    return {quantized(model, scale, std::max(0.0, top), std::round), scale, offset};
}

} // namespace tightrope
