#include "core/model/lattice.h"

#include "core/support/ranges.h"

namespace tightrope
{

std::size_t Lattice::edgeCount(std::span<const int> offset) const
{
    std::size_t count = 1;
    for (int axis = 0; axis < sizeOf(extents); ++axis)
        count *= std::max(0L, extents[axis] - std::labs(offset[axis]));
    return count;
}

int Lattice::distanceOf(std::span<const int> offset) const
{
    int distance = 0;
    for (int axis = 0; axis < sizeOf(extents); ++axis)
        distance = distance * extents[axis] + offset[axis];
    return distance;
}

std::vector<int> Lattice::lineStarts(std::span<const int> offset) const
{
    Shape lines;
    std::vector<int> corner;
    for (int axis = 0; axis < sizeOf(extents); ++axis) {
        lines.push_back(extents[axis] - std::abs(offset[axis]));
        corner.push_back(std::max(0, -offset[axis]));
    }
    lines.back() = 1;
    std::vector<int> starts;
    std::vector<int> place(extents.size());
    do
        starts.push_back(first + distanceOf(corner) + distanceOf(place));
    while (nextTuple(place, lines));
    return starts;
}

} // namespace tightrope
