#pragma once

#include "core/model/model.h"

namespace tightrope
{

/// The variables of a picture or a volume: from `first` on, with the last axis running fastest.
struct Lattice {
    int first = 0;
    std::vector<int> extents;

    /// How many points have a neighbour at this offset, which has a step for each axis.
    std::size_t edgeCount(std::span<const int> offset) const;
    /// Joins each such point to that neighbour, in the order of the points. choose(edge, point, neighbour) returns a
    /// function of the model that fits the two.
    template <class Choose>
    void addEdges(Model& model, std::span<const int> offset, std::string_view term, Choose choose) const;

private:
    /// The first variable of each line of such points along the last axis.
    std::vector<int> lineStarts(std::span<const int> offset) const;
    int distanceOf(std::span<const int> offset) const;
};

template <class Choose>
void Lattice::addEdges(Model& model, std::span<const int> offset, std::string_view term, Choose choose) const
{
    if (edgeCount(offset) == 0)
        return;
    const std::vector<int> starts = lineStarts(offset);
    const int length = extents.back() - std::abs(offset.back());
    const int distance = distanceOf(offset);
    auto line = starts.begin();
    int along = 0;
    model.addFactors(edgeCount(offset), 2, term, [&](std::size_t edge, std::span<int> scope) {
        scope[0] = *line + along;
        scope[1] = scope[0] + distance;
        if (++along == length) {
            along = 0;
            ++line;
        }
        return choose(edge, scope[0], scope[1]);
    });
}

} // namespace tightrope
