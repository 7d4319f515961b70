#pragma once

#include "core/model/factor_lists.h"

#include <array>

namespace tightrope
{

/// The factors of a picture or a volume, as arrays: a table for each point, and one table for all edges under a weight
/// for each. The points' factors come first, and then the edges' in the order in which they were added.
class Grid
{
public:
    /// The last axis runs fastest. Throws InputError unless the tables fit each other and the extents.
    Grid(std::vector<int> extents, TableStack points, CostFunction pairwise);

    /// Joins each point to its neighbour at this offset, which has a step for each axis. There is one weight for all
    /// these edges, or one for each in the order of their points. Throws InputError.
    void addEdges(std::span<const int> offset, std::vector<double> weights);
    /// The same with the weight weigh(point, neighbour), where points are counted from zero.
    template <class Weigh>
    void addEdgesBy(const std::vector<int>& offset, Weigh weigh);

    int pointCount() const { return static_cast<int>(m_points.size()); }
    int labelCount() const { return m_pairwise.shape()[0]; }
    int factorCount() const { return static_cast<int>(m_points.size() + m_edgeCount); }

    /// Whether holds(scope, function) for each factor, in order. The arguments last only for that call.
    template <class Predicate>
    bool allFactors(Predicate holds) const;
    void appendTo(FactorLists& lists) const;

    /// Its place in a model: the first point's variable, and the indices of its terms.
    int first = 0;
    int pointTerm = 0;
    int edgeTerm = 0;

private:
    /// The points that have a neighbour at some offset, as lines along the last axis.
    struct Lines {
        std::vector<int> starts;
        int length = 0;
        /// From a point's number to its neighbour's.
        int distance = 0;
    };
    struct Edges {
        Lines lines;
        std::vector<double> weights;
    };

    Lines linesAt(std::span<const int> offset) const;

    std::vector<int> m_extents;
    TableStack m_points;
    CostFunction m_pairwise;
    std::vector<Edges> m_edges;
    std::size_t m_edgeCount = 0;
};

template <class Weigh>
void Grid::addEdgesBy(const std::vector<int>& offset, Weigh weigh)
{
    const Lines lines = linesAt(offset);
    std::vector<double> weights;
    weights.reserve(lines.starts.size() * lines.length);
    for (const int start : lines.starts)
        for (int point = start; point < start + lines.length; ++point)
            weights.push_back(weigh(point, point + lines.distance));
    addEdges(offset, std::move(weights));
}

// One function is pointed at each factor's costs in turn, since making a new one would take longer than most uses.
template <class Predicate>
bool Grid::allFactors(Predicate holds) const
{
    WeightedFunction function = m_points[0];
    for (int point = 0; point < pointCount(); ++point, function.m_costs.m_dense += labelCount())
        if (const std::array scope{first + point}; !holds(std::span<const int>(scope), std::as_const(function)))
            return false;
    function = m_pairwise;
    for (const auto& [lines, weights] : m_edges) {
        const double* weight = weights.data();
        const int stride = weights.size() > 1 ? 1 : 0;
        for (const int start : lines.starts) {
            for (int point = first + start; point < first + start + lines.length; ++point, weight += stride) {
                function.m_weight = *weight;
                if (const std::array scope{point, point + lines.distance};
                    !holds(std::span<const int>(scope), std::as_const(function)))
                    return false;
            }
        }
    }
    return true;
}

} // namespace tightrope
