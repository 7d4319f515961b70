#include "core/model/integer_model.h"

#include "core/model/function_algebra.h"
#include "core/support/input_error.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

/// Each function is shifted to a minimum of zero, then scaled and rounded.
Model quantized(const Model& model, double scale, double top, double (*round)(double))
{
    Model result = mapFunctions(model, [&](const WeightedFunction& function) {
        const double minimum = function.summary().minimum;
        return mapCosts(function, [&](double cost) {
            const double whole = round((cost - minimum) * scale);
            return whole < top ? std::max(0.0, whole) : forbidden;
        });
    });
    result.energyLimit = top;
    return result;
}

} // namespace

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
