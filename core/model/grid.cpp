#include "core/model/grid.h"

#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <fmt/core.h>

namespace tightrope
{

Grid::Grid(std::vector<int> extents, TableStack points, CostFunction pairwise)
    : m_extents(std::move(extents))
    , m_points(std::move(points))
    , m_pairwise(std::move(pairwise))
{
    if (m_extents.empty() || std::ranges::min(m_extents) < 1
        || static_cast<double>(m_points.size()) != entryCount(m_extents) || m_points[0].arity() != 1
        || m_pairwise.shape() != Shape(2, m_points[0].shape()[0]))
        throw InputError("a grid needs a cost for each label of each pixel, and one for each pair of labels");
    checkListLength(m_points.size());
}

Grid::Lines Grid::linesAt(std::span<const int> offset) const
{
    if (offset.size() != m_extents.size() || std::ranges::count(offset, 0) == sizeOf(offset))
        throw InputError(fmt::format("an offset needs a step for each of the grid's {} axes, and not all may be zero",
                                     m_extents.size()));
    const auto numberAt = [this](std::span<const int> place) {
        int number = 0;
        for (int axis = 0; axis < sizeOf(m_extents); ++axis)
            number = number * m_extents[axis] + place[axis];
        return number;
    };
    Shape box;
    std::vector<int> corner;
    for (int axis = 0; axis < sizeOf(m_extents); ++axis) {
        if (std::labs(offset[axis]) >= m_extents[axis])
            return {};
        box.push_back(m_extents[axis] - std::abs(offset[axis]));
        corner.push_back(std::max(0, -offset[axis]));
    }
    Lines lines{{}, std::exchange(box.back(), 1), numberAt(offset)};
    std::vector<int> place(box.size());
    do
        lines.starts.push_back(numberAt(corner) + numberAt(place));
    while (nextTuple(place, box));
    return lines;
}

void Grid::addEdges(std::span<const int> offset, std::vector<double> weights)
{
    Lines lines = linesAt(offset);
    const std::size_t count = lines.starts.size() * lines.length;
    if (weights.size() != 1 && weights.size() != count)
        throw InputError(fmt::format("there are {} weights for {} tables", weights.size(), count));
    WeightedFunction::checkWeights(m_pairwise, weights);
    checkListLength(m_points.size() + 2 * (m_edgeCount + count));
    m_edges.push_back({std::move(lines), std::move(weights)});
    m_edgeCount += count;
}

void Grid::appendTo(FactorLists& lists) const
{
    lists.reserve(factorCount(), factorCount(), m_points.size() + 2 * m_edgeCount);
    WeightedCopies copyWith(lists, m_pairwise, m_edgeCount);
    allFactors([&](std::span<const int> scope, const WeightedFunction& function) {
        if (scope.size() == 1)
            lists.add(lists.addFunction(function), scope, pointTerm);
        else
            lists.add(copyWith(function.weight()), scope, edgeTerm);
        return true;
    });
}

} // namespace tightrope
