#pragma once

#include "core/model/cost_function.h"

namespace tightrope
{

/// What a factor costs: a function times a weight. Each entry is the product, rounded to a double, and a forbidden
/// entry stays forbidden under any weight.
///
/// All queries include the weight. The class does not convert to CostFunction, so code that needs one has to choose
/// between multiplied() and unweighted(), and cannot lose the weight by accident.
class WeightedFunction
{
public:
    /// These two have the weight 1.
    WeightedFunction(CostFunction function) // NOLINT(google-explicit-constructor)
        : m_costs(std::move(function))
    {
    }
    WeightedFunction(Shape shape, CostFunction::Costs costs)
        : m_costs(std::move(shape), std::move(costs))
    {
    }
    /// Throws InputError if the weight is not finite, or takes a cost out of the range that costs may have.
    WeightedFunction(CostFunction function, double weight)
        : m_costs(std::move(function))
        , m_weight(weight)
    {
        checkWeight(m_costs, weight);
    }
    /// Throws as that does for any of the weights.
    static void checkWeights(const CostFunction& function, std::span<const double> weights);

    double weight() const { return m_weight; }
    const CostFunction& unweighted() const { return m_costs; }
    /// The costs with the weight, as a table of their own.
    CostFunction multiplied() const;
    /// The same unweighted costs under another weight.
    WeightedFunction withWeight(double weight) const { return {m_costs, weight}; }
    /// Other unweighted costs under the same weight.
    WeightedFunction withUnweighted(CostFunction function) const { return {std::move(function), m_weight}; }
    /// What an entry of unweighted() costs.
    double weigh(double cost) const { return cost < forbidden ? m_weight * cost : cost; }

    // These are as in CostFunction.
    const Shape& shape() const { return unweighted().shape(); }
    int arity() const { return unweighted().arity(); }
    double operator()(std::span<const Label> labels) const { return weigh(unweighted()(labels)); }
    std::vector<double> expanded() const;
    SparseCosts listed() const;
    CostFunction::Summary summary() const { return m_weight == 1 ? m_costs.summary() : weightedSummary(); }
    template <class Visit>
    void forEachCost(Visit visit) const
    {
        if (m_weight != 1)
            unweighted().forEachCost([&](double cost, double times) { visit(weigh(cost), times); });
        else
            unweighted().forEachCost(visit);
    }

private:
    friend class Grid;

    static void checkWeight(const CostFunction& function, double weight);
    CostFunction::Summary weightedSummary() const;
    CostFunction::Summary summaryOfAllCosts() const;

    CostFunction m_costs;
    double m_weight = 1;
};

// Rounding keeps the order of the products, so the extremes follow from those of the shared costs.
inline CostFunction::Summary WeightedFunction::weightedSummary() const
{
    CostFunction::Summary summary = m_costs.summary();
    if (summary.minimum == forbidden)
        return summary;
    const bool hasTwoCosts = summary.second >= summary.maximum;
    const bool factorsAreWhole = summary.integral && isWholeCost(m_weight);
    summary.minimum *= m_weight;
    summary.maximum *= m_weight;
    if (m_weight < 0)
        std::swap(summary.minimum, summary.maximum);
    summary.second = hasTwoCosts ? summary.maximum : m_weight * summary.second;
    summary.integral = isWholeCost(summary.minimum) && isWholeCost(summary.maximum);
    if (summary.minimum == summary.maximum)
        summary.second = forbidden;
    else if (!hasTwoCosts && (m_weight < 0 || (summary.integral && !factorsAreWhole)))
        return summaryOfAllCosts();
    return summary;
}

/// The paper's LP has a linear function as a table, and leaves it out if that would be large.
inline bool isTooWideForTheLp(const WeightedFunction& function)
{
    constexpr double maxEntries = 4096;
    return function.unweighted().as<LinearCosts>() && function.arity() > 1 && entryCount(function.shape()) > maxEntries;
}

} // namespace tightrope
