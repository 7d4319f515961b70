#include "core/model/weighted_function.h"

#include "core/model/function_algebra.h"
#include "core/support/input_error.h"

#include <cmath>

namespace tightrope
{

SharedFunction::SharedFunction(CostFunction function)
{
    const CostFunction::Summary summary = function.summary();
    m_stored = std::make_shared<const Stored>(Stored{std::move(function), summary});
}

WeightedFunction::WeightedFunction(const SharedFunction& function, double weight)
    : m_costs(Share{function, weight})
{
    if (!std::isfinite(weight))
        throw InputError("a weight is not a finite number");
    if (weight < 0 && function.function().as<LinearCosts>() && function.summary().maximum > 0)
        throw InputError("a linear function's penalty cannot have a negative weight");
    if (function.summary().minimum == forbidden)
        return;
    for (const double cost : {function.summary().minimum, function.summary().maximum}) {
        if (weight * cost >= forbiddenThreshold)
            throw InputError("a cost times its weight is so large that it would count as forbidden");
        if (weight * cost <= lowestCost)
            throw InputError("a cost times its weight is -1e24 or below, which leaves no usable minimum");
    }
}

CostFunction WeightedFunction::multiplied() const
{
    if (weight() == 1)
        return unweighted();
    // With any other slope, the product of the two weights would round differently.
    if (const auto* truncated = unweighted().as<TruncatedCosts>(); truncated && truncated->weight == 1)
        return {shape(), TruncatedCosts{weight(), truncated->limit, truncated->squared}};
    return mapCosts(*this, [](double cost) { return cost; });
}

WeightedFunction WeightedFunction::withWeight(double weight) const
{
    return {share() ? share()->function : SharedFunction(unweighted()), weight};
}

WeightedFunction WeightedFunction::withUnweighted(CostFunction function) const
{
    if (weight() == 1)
        return function;
    return {SharedFunction(std::move(function)), weight()};
}

std::vector<double> WeightedFunction::expanded() const
{
    std::vector<double> costs = unweighted().expanded();
    if (share())
        for (double& cost : costs)
            cost = weigh(cost);
    return costs;
}

SparseCosts WeightedFunction::listed() const
{
    return share() ? multiplied().listed() : unweighted().listed();
}

// Rounding keeps the order of the products, so the extremes follow from those of the shared costs.
CostFunction::Summary WeightedFunction::summary() const
{
    if (!share())
        return unweighted().summary();
    CostFunction::Summary summary = share()->function.summary();
    if (summary.minimum == forbidden)
        return summary;
    summary.minimum *= weight();
    summary.maximum *= weight();
    if (weight() < 0)
        std::swap(summary.minimum, summary.maximum);
    const bool factorsAreWhole = summary.integral && isWholeCost(weight());
    summary.integral = isWholeCost(summary.minimum) && isWholeCost(summary.maximum);
    if (summary.integral && !factorsAreWhole)
        forEachCost([&summary](double cost, double) {
            summary.integral = summary.integral && (cost == forbidden || isWholeCost(cost));
        });
    return summary;
}

} // namespace tightrope
