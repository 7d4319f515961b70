#include "core/io/formats/cost_networks/linear_keywords.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/format.h>

namespace tightrope
{
namespace
{

constexpr double maxCoefficientScale = 1e9;
/// Up to here, a hard function's allowance for rounding stays below `clearOfWhole` of a unit.
constexpr double maxScaledSize = 1e12;
constexpr double clearOfWhole = 1e-3;

/// Nothing unless the number is the double that is nearest to a whole multiple of 1 / scale.
std::optional<double> scaledToWhole(double number, double scale)
{
    const double whole = std::round(number * scale);
    return whole / scale == number ? std::optional(whole + 0.0) : std::nullopt;
}

std::optional<double> scaledLimit(double limit, double scale, double (*inwards)(double))
{
    if (const auto whole = scaledToWhole(limit, scale))
        return whole;
    const double scaled = limit * scale;
    return std::abs(scaled - std::round(scaled)) > clearOfWhole ? std::optional(inwards(scaled) + 0.0) : std::nullopt;
}

std::optional<LinearCosts> scaledCosts(LinearCosts costs, double scale)
{
    double size = 0;
    for (double& coefficient : costs.coefficients) {
        const auto whole = scaledToWhole(coefficient, scale);
        if (!whole)
            return std::nullopt;
        coefficient = *whole;
        size += std::abs(coefficient);
    }
    const auto atLeast = scaledLimit(costs.atLeast, scale, std::ceil);
    const auto atMost = scaledLimit(costs.atMost, scale, std::floor);
    const bool isUnchanged = scale == 1 && atLeast == costs.atLeast && atMost == costs.atMost;
    if (!atLeast || !atMost || *atLeast > *atMost || !costs.isWhole() || (size > maxScaledSize && !isUnchanged))
        return std::nullopt;
    costs.atLeast = *atLeast;
    costs.atMost = *atMost;
    return costs;
}

/// The same function in whole numbers, with 0 for each first label and without the limits that every sum meets.
std::optional<LinearCosts> plainWholeCosts(const Shape& shape, const LinearCosts& given)
{
    std::optional<LinearCosts> costs;
    for (double scale = 1; !costs && scale <= maxCoefficientScale; scale *= 10)
        costs = scaledCosts(given, scale);
    if (!costs)
        return std::nullopt;
    const auto [least, most] = costs->sumRange(shape);
    if (costs->atLeast <= least)
        costs->atLeast = -forbidden;
    if (costs->atMost >= most)
        costs->atMost = forbidden;
    for (auto own = costs->coefficients.begin(); const int labels : shape) {
        const double first = *own;
        own = std::transform(own, own + labels, own, [first](double coefficient) { return coefficient - first; });
        costs->atLeast -= first;
        costs->atMost -= first;
    }
    const auto isWholeLimit = [](double limit) { return std::isinf(limit) || isWholeCost(limit); };
    return costs->isWhole() && isWholeLimit(costs->atLeast) && isWholeLimit(costs->atMost) ? costs : std::nullopt;
}

/// For the lower limit.
KeywordText knapsackText(std::span<const int> scope, const Shape& shape, const LinearCosts& costs)
{
    const auto rows = coefficientRows(shape, costs.coefficients);
    std::vector<std::string> words;
    // toulbar2 1.1 knows only this one.
    if (std::ranges::all_of(shape, [](int labels) { return labels == 2; })) {
        for (const std::vector<double>& row : rows)
            words.push_back(fmt::format("{:.0f}", row[1]));
        return {"knapsack", fmt::format("{:.0f} {}", costs.atLeast, fmt::join(words, " ")),
                fmt::format(R"("capacity": {:.0f}, "weights": [{}])", costs.atLeast, fmt::join(words, ", "))};
    }
    std::vector<std::string> lists;
    for (int position = 0; position < sizeOf(scope); ++position) {
        for (Label label = 1; label < shape[position]; ++label) {
            if (const double weight = rows[position][label]; weight != 0) {
                words.push_back(fmt::format(" {} {} {:.0f}", scope[position], label, weight));
                lists.push_back(fmt::format("[{}, {}, {:.0f}]", scope[position], label, weight));
            }
        }
    }
    return {"knapsackv", fmt::format("{:.0f} {}{}", costs.atLeast, words.size(), fmt::join(words, "")),
            fmt::format(R"("capacity": {:.0f}, "weightedvalues": [{}])", costs.atLeast, fmt::join(lists, ", "))};
}

std::vector<KeywordText> knapsackTexts(std::span<const int> scope, const Shape& shape, const LinearCosts& given)
{
    auto costs = plainWholeCosts(shape, given);
    if (!costs)
        return {};
    if (costs->atLeast == -forbidden && costs->atMost == forbidden)
        costs->atLeast = costs->sumRange(shape).first;
    std::vector<KeywordText> texts;
    for (const LinearCosts& side : {*costs, negatedSum(*costs)})
        if (side.atLeast > -forbidden)
            texts.push_back(knapsackText(scope, shape, side));
    return texts;
}

std::vector<KeywordText> softTexts(const Shape& shape, const LinearCosts& costs, std::string_view penalty)
{
    const auto rows = coefficientRows(shape, costs.coefficients);
    // Both keywords give a label the same coefficient in every variable.
    const std::vector<double>& widest = *std::ranges::max_element(rows, {}, sizeOf<std::vector<double>>);
    const auto fitsAnInt = [](double limit) { return std::isinf(limit) || std::abs(limit) < 1e9; };
    if (!fitsAnInt(costs.atLeast) || !fitsAnInt(costs.atMost) || !std::ranges::all_of(rows, [&](const auto& row) {
            return std::equal(row.begin(), row.end(), widest.begin());
        }))
        return {};
    std::vector<int> values;
    for (Label label = 0; label < sizeOf(widest); ++label)
        if (widest[label] != 0)
            values.push_back(label);
    if (costs.atMost >= 0 && std::ranges::all_of(values, [&](int value) { return widest[value] == 1; })) {
        const double atLeast = std::max(0.0, costs.atLeast);
        const double atMost = std::min(costs.atMost, std::max<double>(atLeast, sizeOf(shape))) + 0.0;
        return {
            {"wamong",
             fmt::format("lin {} {} {} {:.0f} {:.0f}", penalty, values.size(), fmt::join(values, " "), atLeast, atMost),
             fmt::format(R"("metric": "lin", "cost": {}, "values": [{}], "min": {:.0f}, "max": {:.0f})", penalty,
                         fmt::join(values, ", "), atLeast, atMost)}};
    }
    if (!std::ranges::equal(widest, indicesBelow(sizeOf(widest))))
        return {};
    const auto sum = [penalty](std::string_view comparator, double side) {
        return KeywordText{"wsum", fmt::format("lin {} {} {:.0f}", penalty, comparator, side + 0.0),
                           fmt::format(R"("metric": "lin", "cost": {}, "comparator": "{}", "to": {:.0f})", penalty,
                                       comparator, side + 0.0)};
    };
    if (costs.atLeast == costs.atMost)
        return {sum("==", costs.atLeast)};
    if (costs.atMost == forbidden)
        return {sum(">=", std::max(0.0, costs.atLeast))};
    if (costs.atLeast <= 0)
        return {sum("<=", costs.atMost)};
    return {sum(">=", costs.atLeast), sum("<=", costs.atMost)};
}

} // namespace

std::vector<KeywordText> linearKeywords(const Model& model, int factor, std::string_view penalty)
{
    const CostFunction& function = model.function(factor).unweighted();
    const LinearCosts& costs = *function.as<LinearCosts>();
    return costs.isHard() ? knapsackTexts(model.scope(factor), function.shape(), costs)
                          : softTexts(function.shape(), costs, penalty);
}

bool missAlike(const Shape& shape, const LinearCosts& first, const LinearCosts& second)
{
    const auto areEqual = [](const LinearCosts& one, const LinearCosts& other) {
        return one.coefficients == other.coefficients && one.atLeast == other.atLeast && one.atMost == other.atMost;
    };
    if (areEqual(first, second))
        return true;
    const auto one = plainWholeCosts(shape, first);
    const auto other = plainWholeCosts(shape, second);
    return one && other && (areEqual(*one, *other) || areEqual(*one, negatedSum(*other)));
}

LinearCosts negatedSum(LinearCosts costs)
{
    for (double& coefficient : costs.coefficients)
        coefficient = 0 - coefficient;
    return {std::move(costs.coefficients), 0 - costs.atMost, 0 - costs.atLeast, costs.penalty};
}

std::vector<std::vector<double>> coefficientRows(const Shape& shape, std::span<const double> coefficients)
{
    std::vector<std::vector<double>> rows;
    for (auto own = coefficients.begin(); const int labels : shape) {
        rows.emplace_back(own, own + labels);
        own += labels;
    }
    return rows;
}

} // namespace tightrope
