#pragma once

#include "core/model/cost_function.h"

#include <memory>

namespace tightrope
{

/// Costs that are stored once, however many weights they are used with. Copies refer to the same costs.
class SharedFunction
{
public:
    explicit SharedFunction(CostFunction function);

    const CostFunction& function() const { return m_stored->function; }
    const CostFunction::Summary& summary() const { return m_stored->summary; }

private:
    struct Stored {
        CostFunction function;
        CostFunction::Summary summary;
    };
    std::shared_ptr<const Stored> m_stored;
};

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
        : m_costs(std::in_place_type<CostFunction>, std::move(shape), std::move(costs))
    {
    }
    /// Throws InputError if the weight is not finite, or takes a cost out of the range that costs may have.
    WeightedFunction(const SharedFunction& function, double weight);

    double weight() const { return share() ? share()->weight : 1; }
    /// The costs without the weight. Functions that share them return the same object.
    const CostFunction& unweighted() const
    {
        const auto* own = std::get_if<CostFunction>(&m_costs);
        return own ? *own : std::get<Share>(m_costs).function.function();
    }
    /// The costs with the weight, as a table of their own.
    CostFunction multiplied() const;
    /// The same unweighted costs under another weight.
    WeightedFunction withWeight(double weight) const;
    /// Other unweighted costs under the same weight.
    WeightedFunction withUnweighted(CostFunction function) const;
    /// What an entry of unweighted() costs.
    double weigh(double cost) const { return share() && cost < forbidden ? share()->weight * cost : cost; }

    // These are as in CostFunction.
    const Shape& shape() const { return unweighted().shape(); }
    int arity() const { return unweighted().arity(); }
    double operator()(std::span<const Label> labels) const { return weigh(unweighted()(labels)); }
    std::vector<double> expanded() const;
    SparseCosts listed() const;
    CostFunction::Summary summary() const;
    template <class Visit>
    void forEachCost(Visit visit) const
    {
        if (share())
            unweighted().forEachCost([&](double cost, double times) { visit(weigh(cost), times); });
        else
            unweighted().forEachCost(visit);
    }

private:
    struct Share {
        SharedFunction function;
        double weight;
    };
    const Share* share() const { return std::get_if<Share>(&m_costs); }

    std::variant<CostFunction, Share> m_costs;
};

/// The paper's LP has a linear function as a table, and leaves it out if that would be large.
inline bool isTooWideForTheLp(const WeightedFunction& function)
{
    constexpr double maxEntries = 4096;
    return function.unweighted().as<LinearCosts>() && function.arity() > 1 && entryCount(function.shape()) > maxEntries;
}

} // namespace tightrope
