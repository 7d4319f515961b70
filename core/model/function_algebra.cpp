#include "core/model/function_algebra.h"

#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

namespace tightrope
{
namespace
{

void selectEntries(const Shape& shape, std::span<const std::span<const Label>> labels, const double* table,
                   std::size_t position, std::size_t offset, std::vector<double>& out)
{
    if (position == shape.size()) {
        out.push_back(table[offset]);
        return;
    }
    for (const Label label : labels[position])
        selectEntries(shape, labels, table, position + 1, offset * shape[position] + label, out);
}

SparseCosts selectTuples(const SparseCosts& costs, std::span<const std::span<const Label>> labels)
{
    SparseCosts result{costs.fallback, {}, {}};
    for (std::size_t index = 0; index < costs.values.size(); ++index) {
        const std::size_t start = result.tuples.size();
        bool kept = true;
        for (std::size_t position = 0; kept && position < labels.size(); ++position) {
            const auto& list = labels[position];
            const auto found = std::find(list.begin(), list.end(), costs.tuples[index * labels.size() + position]);
            kept = found != list.end();
            if (list.size() > 1)
                result.tuples.push_back(static_cast<Label>(found - list.begin()));
        }
        if (kept)
            result.values.push_back(costs.values[index]);
        else
            result.tuples.resize(start);
    }
    return result;
}

LinearCosts selectCoefficients(const LinearCosts& costs, const Shape& shape,
                               std::span<const std::span<const Label>> labels)
{
    LinearCosts result{.coefficients = {}, .penalty = costs.penalty};
    Sum held;
    const double* own = costs.coefficients.data();
    for (std::size_t position = 0; position < shape.size(); own += shape[position++]) {
        if (labels[position].size() == 1)
            held += own[labels[position][0]];
        else
            for (const Label label : labels[position])
                result.coefficients.push_back(own[label]);
    }
    result.atLeast = costs.atLeast - held.value();
    result.atMost = costs.atMost - held.value();
    return result;
}

/// Nothing unless the map only changes the penalty.
std::optional<LinearCosts> mapPenalty(const CostFunction& function, const std::function<double(double)>& map)
{
    LinearCosts costs = *function.as<LinearCosts>();
    const double before = std::exchange(costs.penalty, map(costs.penalty));
    bool isProportional = map(0) == 0 && costs.penalty >= 0 && (before < forbidden || costs.isHard());
    function.forEachCost([&](double cost, double) {
        if (cost > 0 && cost < forbidden) {
            const double expected = std::round(cost / before) * costs.penalty;
            isProportional = isProportional && (map(cost) == expected || std::abs(map(cost) / expected - 1) < 1e-15);
        }
    });
    return isProportional ? std::optional(std::move(costs)) : std::nullopt;
}

} // namespace

CostFunction restrictFunction(const CostFunction& function, std::span<const std::span<const Label>> labels)
{
    Shape shape;
    for (const auto& list : labels)
        if (list.size() > 1)
            shape.push_back(sizeOf(list));
    if (const auto* sparse = function.as<SparseCosts>())
        return {std::move(shape), selectTuples(*sparse, labels)};
    if (const auto* linear = function.as<LinearCosts>())
        return {std::move(shape), selectCoefficients(*linear, function.shape(), labels)};
    DenseCosts costs;
    costs.values.reserve(static_cast<std::size_t>(entryCount(shape)));
    selectEntries(function.shape(), labels, function.dense().data(), 0, 0, costs.values);
    return {std::move(shape), std::move(costs)};
}

CostFunction permuteFunction(const CostFunction& function, std::span<const int> order)
{
    if (std::is_sorted(order.begin(), order.end()))
        return function;
    Shape shape;
    for (const int position : order)
        shape.push_back(function.shape()[position]);
    if (const auto* potts = function.as<PottsCosts>())
        return {std::move(shape), *potts};
    if (const auto* truncated = function.as<TruncatedCosts>())
        return {std::move(shape), *truncated};
    if (const auto* linear = function.as<LinearCosts>()) {
        std::vector<int> starts(order.size());
        std::exclusive_scan(function.shape().begin(), function.shape().end(), starts.begin(), 0);
        LinearCosts costs = *linear;
        for (auto next = costs.coefficients.begin(); const int position : order)
            next = std::copy_n(linear->coefficients.begin() + starts[position], function.shape()[position], next);
        return {std::move(shape), std::move(costs)};
    }
    const SparseCosts costs = function.listed();
    SparseCosts permuted = costs;
    for (std::size_t start = 0; start < costs.tuples.size(); start += order.size())
        for (std::size_t position = 0; position < order.size(); ++position)
            permuted.tuples[start + position] = costs.tuples[start + order[position]];
    CostFunction result(shape, std::move(permuted));
    return function.dense().empty() ? result : CostFunction(std::move(shape), DenseCosts{result.expanded()});
}

CostFunction addFunctions(const CostFunction& first, const CostFunction& second)
{
    // A sum of allowed costs must stay allowed; a cost that is too low keeps every bound valid.
    const auto sum = [](double a, double b) {
        return a + b == forbidden ? forbidden : std::min(a + b, 0.999999999999 * forbiddenThreshold);
    };
    if (!first.dense().empty() || !second.dense().empty()) {
        std::vector<double> values = first.expanded();
        const std::vector<double> more = second.expanded();
        std::transform(values.begin(), values.end(), more.begin(), values.begin(), sum);
        return {first.shape(), DenseCosts{std::move(values)}};
    }
    SparseCosts costs = first.listed();
    const SparseCosts more = second.listed();
    costs.fallback = sum(costs.fallback, more.fallback);
    costs.tuples.insert(costs.tuples.end(), more.tuples.begin(), more.tuples.end());
    costs.values.resize(costs.values.size() + more.values.size());
    const std::size_t arity = first.shape().size();
    for (std::size_t index = 0; index < costs.values.size(); ++index) {
        const std::span<const Label> tuple(costs.tuples.data() + index * arity, arity);
        costs.values[index] = sum(first(tuple), second(tuple));
    }
    return {first.shape(), std::move(costs)};
}

CostFunction mapCosts(const CostFunction& function, const std::function<double(double)>& map)
{
    if (const auto* potts = function.as<PottsCosts>())
        return {function.shape(), PottsCosts{map(potts->same), map(potts->differ)}};
    if (auto linear = function.as<LinearCosts>() ? mapPenalty(function, map) : std::nullopt)
        return {function.shape(), std::move(*linear)};
    if (function.as<SparseCosts>()) {
        SparseCosts costs = function.listed();
        costs.fallback = map(costs.fallback);
        std::transform(costs.values.begin(), costs.values.end(), costs.values.begin(), map);
        return {function.shape(), std::move(costs)};
    }
    std::vector<double> values = function.expanded();
    std::transform(values.begin(), values.end(), values.begin(), map);
    return {function.shape(), DenseCosts{std::move(values)}};
}

CostFunction mapCosts(const WeightedFunction& function, const std::function<double(double)>& map)
{
    if (function.weight() == 1)
        return mapCosts(function.unweighted(), map);
    return mapCosts(function.unweighted(), [&](double cost) { return map(function.weigh(cost)); });
}

WeightedFunction forbidCosts(const WeightedFunction& function, const std::function<bool(double)>& isPicked)
{
    bool changes = false;
    function.forEachCost([&](double cost, double) { changes = changes || (cost < forbidden && isPicked(cost)); });
    if (!changes)
        return function;
    if (const auto* linear = function.unweighted().as<LinearCosts>();
        linear && !isPicked(function.weigh(linear->penalty)))
        return function;
    return function.withUnweighted(mapCosts(
        function.unweighted(), [&](double cost) { return isPicked(function.weigh(cost)) ? forbidden : cost; }));
}

Model mapFunctions(const Model& model, const std::function<WeightedFunction(const WeightedFunction&)>& map)
{
    Model mapped;
    for (const int labels : model.labelCounts())
        mapped.addVariable(labels);
    for (const WeightedFunction& function : model.functions())
        mapped.addFunction(map(function));
    for (int factor = 0; factor < model.factorCount(); ++factor)
        mapped.addFactor(model.functionIndex(factor), model.scope(factor));
    return mapped;
}

CostFunction inScopeOrder(const Model& model, int factor)
{
    const auto scope = model.scope(factor);
    std::vector<int> order = indicesBelow(sizeOf(scope));
    std::sort(order.begin(), order.end(), [&](int a, int b) { return scope[a] < scope[b]; });
    const WeightedFunction& function = model.function(factor);
    return function.weight() == 1 ? permuteFunction(function.unweighted(), order)
                                  : permuteFunction(function.multiplied(), order);
}

} // namespace tightrope
