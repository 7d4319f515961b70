#include "widgets/state/matrix_layout.h"

#include "core/analysis/model_summary.h"
#include "core/support/limits.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

/// A larger matrix has less than a pixel for each cell.
constexpr int maxMatrixNodes = 1000;

/// How much the choice at one node changes the costs at the other. What a pair's table adds to single labels is no
/// coupling, and is taken out. The entries that are forbidden count as the largest of the others.
double couplingOf(const WeightedFunction& function)
{
    const CostFunction::Summary summary = function.summary();
    const double spread = summary.minimum < forbidden ? summary.maximum - summary.minimum : 0;
    if (function.arity() != 2 || entryCount(function.shape()) > 1e6 || spread == 0)
        return spread;
    std::vector<double> costs = function.expanded();
    std::ranges::replace(costs, forbidden, summary.maximum);
    const int columns = function.shape()[1];
    std::vector<double> rowMeans(function.shape()[0]);
    std::vector<double> columnMeans(columns);
    double mean = 0;
    for (int entry = 0; entry < sizeOf(costs); ++entry) {
        rowMeans[entry / columns] += costs[entry] / columns;
        columnMeans[entry % columns] += costs[entry] / sizeOf(rowMeans);
        mean += costs[entry] / sizeOf(costs);
    }
    double total = 0;
    for (int entry = 0; entry < sizeOf(costs); ++entry)
        total += std::abs(costs[entry] - rowMeans[entry / columns] - columnMeans[entry % columns] + mean);
    return total / sizeOf(costs);
}

/// By the nodes' numbers. The strongest few are cut off at 1, or one of them would leave all others pale.
std::vector<float> couplingStrengths(const Model& model, const Limits& limits)
{
    const int count = model.variableCount();
    std::vector<double> ofFunctions;
    for (const WeightedFunction& function : model.functions()) {
        limits.throwIfReached();
        ofFunctions.push_back(makesNeighbours(function) && !isTooWideForTheLp(function) ? couplingOf(function) : 0);
    }
    std::vector<float> strengths(static_cast<std::size_t>(count) * count, -1);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        for (const int node : makesNeighbours(model.function(factor)) ? model.scope(factor) : std::span<const int>())
            for (const int other : model.scope(factor))
                if (float& strength = strengths[node * count + other]; node != other)
                    strength = std::max(strength, 0.0F) + static_cast<float>(ofFunctions[model.functionIndex(factor)]);

    std::vector<float> positive;
    std::ranges::copy_if(strengths, std::back_inserter(positive), [](float own) { return own > 0; });
    if (positive.empty())
        return strengths;
    const auto strong = positive.begin() + 98L * sizeOf(positive) / 100;
    std::ranges::nth_element(positive, strong);
    for (float& strength : strengths)
        strength = strength > 0 ? std::min(1.0F, strength / *strong) : strength;
    return strengths;
}

/// Joins the two groups with the strongest mean coupling, again and again, each time by their most alike ends.
std::vector<int> blockOrder(const std::vector<float>& strengths, int count, const Limits& limits)
{
    std::vector<float> between = strengths;
    std::vector<std::vector<int>> groups(count);
    for (int node = 0; node < count; ++node)
        groups[node] = {node};
    std::vector<int> left = indicesBelow(count);
    while (left.size() > 1) {
        limits.throwIfReached();
        std::pair best{left[0], left[1]};
        for (auto first = left.begin(); first != left.end(); ++first)
            for (auto second = first + 1; second != left.end(); ++second)
                if (between[*first * count + *second] > between[best.first * count + best.second])
                    best = {*first, *second};

        std::vector<int>& kept = groups[best.first];
        std::vector<int>& joined = groups[best.second];
        const float share = static_cast<float>(joined.size()) / static_cast<float>(kept.size() + joined.size());
        for (const int other : left)
            between[best.first * count + other] = between[other * count + best.first] =
                std::lerp(between[best.first * count + other], between[best.second * count + other], share);
        const auto pull = [&](int node, const std::vector<int>& group) {
            float sum = 0;
            for (const int member : group)
                sum += strengths[node * count + member];
            return sum;
        };
        if (pull(kept.front(), joined) > pull(kept.back(), joined))
            std::ranges::reverse(kept);
        if (pull(joined.back(), kept) > pull(joined.front(), kept))
            std::ranges::reverse(joined);
        kept.insert(kept.end(), joined.begin(), joined.end());
        std::erase(left, best.second);
    }
    return groups[0];
}

} // namespace

MatrixLayout::MatrixLayout(const Model& model, const std::stop_token& stop)
    : columns(model.rightPoints ? model.rightPoints->count + 1 : std::ranges::max(model.labelCounts()))
{
    const Limits limits(stop);
    const std::vector<float> byNumbers = couplingStrengths(model, limits);
    order = blockOrder(byNumbers, model.variableCount(), limits);
    arrange(byNumbers);
}

void MatrixLayout::weigh(const Model& model)
{
    arrange(couplingStrengths(model, Limits()));
}

void MatrixLayout::arrange(const std::vector<float>& byNumbers)
{
    strengths.clear();
    for (const int node : order)
        for (const int other : order)
            strengths.push_back(byNumbers[node * size() + other]);
}

QRectF MatrixLayout::labels() const
{
    return {1.06 * size() - 0.5, -0.5, std::min(0.7 * size(), columns * std::max(1.0, 0.05 * size())), 1.0 * size()};
}

QRectF MatrixLayout::bounds() const
{
    return (couplings() | labels()).adjusted(-band() - 0.16 * size(), -band() - 0.045 * size(), 0.02 * size(), 0);
}

bool suitsMatrix(const ModelSummary& summary)
{
    return summary.variables >= 10 && summary.variables <= maxMatrixNodes && summary.edges > 3L * summary.variables;
}

int columnOf(const Model& model, int node, Label label)
{
    if (!model.rightPoints)
        return label;
    const int point = model.rightPoints->of(node, label);
    return point >= 0 ? point : model.rightPoints->count;
}

} // namespace tightrope
