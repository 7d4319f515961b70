#include "core/model/cost_function.h"

#include "core/support/input_error.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace tightrope
{
namespace
{

void checkCost(double& cost)
{
    if (cost >= forbiddenThreshold)
        cost = forbidden;
    else if (!(cost > lowestCost))
        throw InputError(std::isnan(cost) ? "a cost is not a number (NaN)"
                                          : "a cost is -1e24 or below, which leaves no usable minimum");
}

void checkLabelCounts(const Shape& shape)
{
    if (std::ranges::any_of(shape, [](int count) { return count < 1; }))
        throw InputError("a function has a variable without labels");
}

std::span<const Label> tupleAt(const SparseCosts& costs, std::size_t arity, std::size_t index)
{
    return {costs.tuples.data() + index * arity, arity};
}

bool precedes(std::span<const Label> first, std::span<const Label> second)
{
    return std::lexicographical_compare(first.begin(), first.end(), second.begin(), second.end());
}

std::size_t positionOf(std::span<const Label> labels, const Shape& shape)
{
    std::size_t position = 0;
    for (std::size_t index = 0; index < shape.size(); ++index)
        position = position * shape[index] + labels[index];
    return position;
}

void sortTuples(SparseCosts& costs, std::size_t arity)
{
    const auto before = [&](int a, int b) { return precedes(tupleAt(costs, arity, a), tupleAt(costs, arity, b)); };
    bool sorted = true;
    for (int index = 1; sorted && index < sizeOf(costs.values); ++index)
        sorted = before(index - 1, index);
    if (sorted)
        return;
    std::vector<int> order = indicesBelow(sizeOf(costs.values));
    std::stable_sort(order.begin(), order.end(), before);
    SparseCosts result{costs.fallback, {}, {}};
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
        if (rank + 1 < order.size() && !before(order[rank], order[rank + 1]))
            continue;
        const auto tuple = tupleAt(costs, arity, order[rank]);
        result.tuples.insert(result.tuples.end(), tuple.begin(), tuple.end());
        result.values.push_back(costs.values[order[rank]]);
    }
    costs = std::move(result);
}

void check(DenseCosts& costs, const Shape& shape)
{
    if (static_cast<double>(costs.values.size()) != entryCount(shape))
        throw InputError("a table's entry count is not the product of its label counts");
    for (double& cost : costs.values)
        checkCost(cost);
}

void check(SparseCosts& costs, const Shape& shape)
{
    if (costs.tuples.size() != costs.values.size() * shape.size())
        throw InputError("a sparse table's tuples and costs differ in number");
    const Label* label = costs.tuples.data();
    for (double& cost : costs.values) {
        checkCost(cost);
        for (const int count : shape) {
            if (*label < 0 || *label >= count)
                throw InputError("a sparse table names a label out of range");
            ++label;
        }
    }
    checkCost(costs.fallback);
    sortTuples(costs, shape.size());
}

void check(PottsCosts& costs, const Shape& shape)
{
    if (shape.empty())
        throw InputError("a Potts function needs a variable");
    checkCost(costs.same);
    checkCost(costs.differ);
}

void check(TruncatedCosts& costs, const Shape& shape)
{
    if (shape.size() != 2)
        throw InputError("a truncated function needs two variables");
    if (!std::isfinite(costs.weight) || std::isnan(costs.limit))
        throw InputError("a truncated function has a weight or limit that is not a number");
    double farthest = costs.atDistance(std::max(shape[0], shape[1]) - 1);
    checkCost(farthest);
}

void check(LinearCosts& costs, const Shape& shape)
{
    if (costs.coefficients.size() != std::accumulate(shape.begin(), shape.end(), std::size_t{0}))
        throw InputError("a linear function needs a coefficient for each label of each of its variables");
    if (!std::ranges::all_of(costs.coefficients, [](double value) { return std::abs(value) < forbiddenThreshold; }))
        throw InputError("a linear function has a coefficient that is not finite, or is 1e30 or more in size");
    if (!(costs.atLeast <= costs.atMost) || costs.atLeast == forbidden || costs.atMost == -forbidden)
        throw InputError("a linear function's limits are not numbers, or are in the wrong order");
    checkCost(costs.penalty);
    if (costs.isHard())
        return;
    const auto [least, most] = costs.sumRange(shape);
    const auto isWholeLimit = [](double limit) { return std::isinf(limit) || isWholeCost(limit); };
    if (!costs.isWhole() || !isWholeLimit(costs.atLeast) || !isWholeLimit(costs.atMost))
        throw InputError("a linear function with a penalty needs whole coefficients and limits, with sums below 1e15");
    if (costs.penalty < 0 || std::max(costs.costAt(least), costs.costAt(most)) >= forbiddenThreshold)
        throw InputError("a linear function's penalty is negative, or adds up to 1e30 or more");
}

double linearCost(const LinearCosts& costs, const Shape& shape, std::span<const Label> labels)
{
    Sum sum;
    double size = 0;
    const double* own = costs.coefficients.data();
    for (std::size_t position = 0; position < shape.size(); own += shape[position++]) {
        sum += own[labels[position]];
        size += std::abs(own[labels[position]]);
    }
    // Decimals are rounded as they are read, and 0.1 + 0.2 must still be at most 0.3.
    const double rounding = costs.isHard() ? 0x1p-51 * size : 0;
    const bool isWithin = sum.value() >= costs.atLeast - rounding && sum.value() <= costs.atMost + rounding;
    return isWithin ? 0 : costs.costAt(sum.value());
}

} // namespace

double TruncatedCosts::atDistance(int distance) const
{
    const double cost = weight * std::min(squared ? 1.0 * distance * distance : distance, limit);
    return cost >= forbiddenThreshold ? forbidden : cost;
}

bool LinearCosts::isWhole() const
{
    const auto addSize = [](double total, double value) { return total + std::abs(value); };
    return std::ranges::all_of(coefficients, isWholeCost)
        && isWholeCost(std::accumulate(coefficients.begin(), coefficients.end(), 0.0, addSize));
}

double LinearCosts::costAt(double sum) const
{
    const double miss = std::max(atLeast - sum, sum - atMost);
    return miss > 0 ? miss * penalty : 0;
}

std::pair<double, double> LinearCosts::sumRange(const Shape& shape) const
{
    Sum least;
    Sum most;
    for (auto own = coefficients.begin(); const int labels : shape) {
        const auto [low, high] = std::minmax_element(own, own + labels);
        least += *low;
        most += *high;
        own += labels;
    }
    return {least.value(), most.value()};
}

CostFunction::CostFunction(Shape shape, Costs costs)
{
    checkLabelCounts(shape);
    std::visit([&shape](auto& kind) { check(kind, shape); }, costs);
    auto stored = std::make_shared<Stored>();
    stored->shape = std::move(shape);
    stored->costs = std::move(costs);
    if (const auto* table = std::get_if<DenseCosts>(&stored->costs)) {
        m_dense = table->values.data();
        stored->denseEntries = table->values.size();
    }
    m_stored = std::move(stored);
}

TableStack::TableStack(Shape shape, std::vector<double> values)
{
    checkLabelCounts(shape);
    if (std::fmod(static_cast<double>(values.size()), entryCount(shape)) != 0 || entryCount(shape) > maxTableEntries)
        throw InputError("a table's entry count is not the product of its label counts");
    for (double& cost : values)
        checkCost(cost);
    auto stored = std::make_shared<CostFunction::Stored>();
    stored->denseEntries = static_cast<std::size_t>(entryCount(shape));
    stored->shape = std::move(shape);
    if (values.size() > stored->denseEntries)
        stored->memory = CostFunction::Memory::Unwanted;
    stored->costs = DenseCosts{std::move(values)};
    m_stored = std::move(stored);
}

CostFunction CostFunction::fromEntries(Shape shape, std::span<const double> values)
{
    if (mayBeStoredSparsely(shape) && static_cast<double>(values.size()) == entryCount(shape)) {
        const double fallback = majorityValue(values);
        if (6 * (values.size() - std::count(values.begin(), values.end(), fallback)) < values.size()) {
            SparseCosts costs = listEntries(shape, values, fallback);
            return {std::move(shape), std::move(costs)};
        }
    }
    return {std::move(shape), DenseCosts{{values.begin(), values.end()}}};
}

bool CostFunction::operator==(const CostFunction& other) const
{
    return shape() == other.shape()
        && (m_dense ? std::ranges::equal(dense(), other.dense()) : m_stored->costs == other.m_stored->costs);
}

double CostFunction::computedCost(std::span<const Label> labels) const
{
    if (const auto* potts = as<PottsCosts>())
        return std::equal(labels.begin() + 1, labels.end(), labels.begin()) ? potts->same : potts->differ;
    if (const auto* truncated = as<TruncatedCosts>())
        return truncated->atDistance(std::abs(labels[0] - labels[1]));
    if (const auto* linear = as<LinearCosts>())
        return linearCost(*linear, shape(), labels);
    const auto& sparse = *as<SparseCosts>();
    const auto tupleOf = [&](const double& value) {
        return tupleAt(sparse, labels.size(), &value - sparse.values.data());
    };
    const auto found = std::partition_point(sparse.values.begin(), sparse.values.end(),
                                            [&](const double& value) { return precedes(tupleOf(value), labels); });
    return found != sparse.values.end() && !precedes(labels, tupleOf(*found)) ? *found : sparse.fallback;
}

std::vector<double> CostFunction::expanded() const
{
    if (m_dense)
        return {dense().begin(), dense().end()};
    if (entryCount(shape()) > (as<LinearCosts>() ? maxLinearEntries : maxTableEntries))
        throw InputError(as<LinearCosts>() ? fmt::format(
                             "a linear constraint on {} variables is too wide to be written out as a table", arity())
                                           : "a table has too many entries to be written out in full");
    std::vector<double> values(static_cast<std::size_t>(entryCount(shape())));
    if (const auto* sparse = as<SparseCosts>()) {
        std::fill(values.begin(), values.end(), sparse->fallback);
        for (std::size_t index = 0; index < sparse->values.size(); ++index)
            values[positionOf(tupleAt(*sparse, shape().size(), index), shape())] = sparse->values[index];
        return values;
    }
    Labeling labels(shape().size());
    for (double& value : values) {
        value = (*this)(labels);
        nextTuple(labels, shape());
    }
    return values;
}

SparseCosts CostFunction::listed() const
{
    if (const auto* sparse = as<SparseCosts>())
        return *sparse;
    if (const auto* potts = as<PottsCosts>()) {
        SparseCosts costs{potts->differ, {}, {}};
        costs.values.assign(*std::min_element(shape().begin(), shape().end()), potts->same);
        for (Label label = 0; label < sizeOf(costs.values); ++label)
            costs.tuples.insert(costs.tuples.end(), shape().size(), label);
        return costs;
    }
    const std::vector<double> values = expanded();
    return listEntries(shape(), values, majorityValue(values));
}

CostFunction::Summary CostFunction::sumUp() const
{
    Summary summary;
    forEachCost([&summary](double cost, double times) { summary.add(cost, times); });
    if (Memory state = Memory::Empty; m_stored->memory.compare_exchange_strong(state, Memory::Taken)) {
        m_stored->summary = summary;
        m_stored->memory.store(Memory::Filled, std::memory_order_release);
    }
    return summary;
}

SparseCosts listEntries(const Shape& shape, std::span<const double> values, double fallback)
{
    SparseCosts costs{fallback, {}, {}};
    const std::size_t arity = shape.size();
    for (std::size_t position = 0; position < values.size(); ++position) {
        if (values[position] == fallback)
            continue;
        costs.values.push_back(values[position]);
        costs.tuples.resize(costs.tuples.size() + arity);
        auto rest = static_cast<unsigned>(position);
        for (std::size_t back = 1; back <= arity; ++back) {
            costs.tuples[costs.tuples.size() - back] = static_cast<Label>(rest % shape[arity - back]);
            rest /= shape[arity - back];
        }
    }
    return costs;
}

double entryCount(std::span<const int> shape)
{
    return std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies<>());
}

double majorityValue(std::span<const double> values)
{
    // Boyer and Moore's vote, on a sample: a wrong guess only costs a denser table.
    const std::size_t step = values.size() > 256 ? 7 : 1;
    double candidate = 0;
    long lead = 0;
    for (std::size_t index = 0; index < values.size(); index += step) {
        if (lead == 0)
            candidate = values[index];
        lead += values[index] == candidate ? 1 : -1;
    }
    return candidate;
}

} // namespace tightrope
