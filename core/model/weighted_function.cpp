#include "core/model/weighted_function.h"

#include "core/model/function_algebra.h"
#include "core/support/input_error.h"

#include <cmath>

namespace tightrope
{

void WeightedFunction::checkWeight(const CostFunction& function, double weight)
{
    if (weight == 1)
        return;
    if (!std::isfinite(weight))
        throw InputError("a weight is not a finite number");
    const CostFunction::Summary summary = function.summary();
    if (weight < 0 && function.as<LinearCosts>() && summary.maximum > 0)
        throw InputError("a linear function's penalty cannot have a negative weight");
    if (summary.minimum == forbidden)
        return;
    for (const double cost : {summary.minimum, summary.maximum}) {
        if (weight * cost >= forbiddenThreshold)
            throw InputError("a cost times its weight is so large that it would count as forbidden");
        if (weight * cost <= lowestCost)
            throw InputError(
                "a weight is too large: it takes a cost to -1e24 or below, which leaves no usable minimum");
    }
}

void WeightedFunction::checkWeights(const CostFunction& function, std::span<const double> weights)
{
    double least = 1;
    double most = 1;
    for (const double weight : weights) {
        if (weight >= least && weight <= most)
            continue;
        checkWeight(function, weight);
        least = std::min(least, weight);
        most = std::max(most, weight);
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

std::vector<double> WeightedFunction::expanded() const
{
    std::vector<double> costs = unweighted().expanded();
    if (m_weight != 1)
        for (double& cost : costs)
            cost = weigh(cost);
    return costs;
}

SparseCosts WeightedFunction::listed() const
{
    return m_weight != 1 ? multiplied().listed() : unweighted().listed();
}

CostFunction::Summary WeightedFunction::summaryOfAllCosts() const
{
    CostFunction::Summary summary;
    forEachCost([&summary](double cost, double times) { summary.add(cost, times); });
    return summary;
}

} // namespace tightrope
