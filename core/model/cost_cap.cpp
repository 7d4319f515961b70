#include "core/model/cost_cap.h"

#include "core/model/function_algebra.h"

#include <algorithm>

namespace tightrope
{
namespace
{

bool exceeds(const CostFunction& function, double cap)
{
    const CostFunction::Summary summary = function.summary();
    return summary.maximum - summary.minimum > cap;
}

bool anyExceeds(const Model& model, double cap)
{
    return cap < forbidden
        && std::any_of(model.functions().begin(), model.functions().end(),
                       [cap](const CostFunction& function) { return exceeds(function, cap); });
}

} // namespace

double safeCostCap(const Model& model)
{
    if (!anyExceeds(model, safeCostRatio))
        return forbidden;
    double smallestStep = forbidden;
    for (const CostFunction& function : model.functions()) {
        const double minimum = function.summary().minimum;
        mapCosts(function, [&](double cost) {
            if (cost > minimum)
                smallestStep = std::min(smallestStep, cost - minimum);
            return cost;
        });
    }
    return safeCostRatio * std::max(1.0, smallestStep);
}

std::optional<Model> withCappedCosts(const Model& model, double cap)
{
    if (!anyExceeds(model, cap))
        return std::nullopt;
    Model capped;
    capped.energyLimit = model.energyLimit;
    for (const int labels : model.labelCounts())
        capped.addVariable(labels);
    for (const CostFunction& function : model.functions()) {
        const double highest = function.summary().minimum + cap;
        const auto cut = [highest](double cost) { return cost < forbidden ? std::min(cost, highest) : cost; };
        capped.addFunction(exceeds(function, cap) ? mapCosts(function, cut) : function);
    }
    for (int factor = 0; factor < model.factorCount(); ++factor)
        capped.addFactor(model.functionIndex(factor), model.scope(factor));
    return capped;
}

} // namespace tightrope
