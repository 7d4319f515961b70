// Highway compiles this file once for each instruction set.
#include "core/dual/kernels/best_target.h"
#include "core/dual/kernels/square_kernels.h"

#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dual/kernels/square_kernels_vector.cpp"
#include <hwy/foreach_target.h>

#include "core/dual/kernels/soft_minimum_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE
{
namespace
{

/// out[column] = the minimum over the rows of (entry + added[row])
HWY_INLINE void pullColumns(SoftMinimum minimum, const GroupRow& added, const GroupTable& table, GroupRow& out)
{
    for (std::size_t column = 0; column < groupCount; column += hn::Lanes(floats)) {
        const auto at = [&](int row) HWY_ATTR {
            return hn::Add(hn::LoadU(floats, &table.rows[row][column]), hn::Set(floats, added[row]));
        };
        hn::StoreU(minimum(minimum(minimum(at(0), at(1)), minimum(at(2), at(3))),
                           minimum(minimum(at(4), at(5)), minimum(at(6), at(7)))),
                   floats, &out[column]);
    }
}

HWY_INLINE GroupTable transposed(const GroupTable& table)
{
    GroupTable result;
    for (int row = 0; row < groupCount; ++row)
        for (int column = 0; column < groupCount; ++column)
            result.rows[row][column] = table.rows[column][row];
    return result;
}

HWY_INLINE void addTo(GroupRow& sum, float factor, const GroupRow& row)
{
    for (std::size_t column = 0; column < groupCount; column += hn::Lanes(floats))
        hn::StoreU(
            hn::MulAdd(hn::Set(floats, factor), hn::LoadU(floats, &row[column]), hn::LoadU(floats, &sum[column])),
            floats, &sum[column]);
}

HWY_INLINE void addTo(GroupTable& sum, float factor, const GroupTable& table)
{
    for (int row = 0; row < groupCount; ++row)
        addTo(sum.rows[row], factor, table.rows[row]);
}

/// For each entry of the side's edge, the least that its cycle costs.
HWY_INLINE GroupTable marginalOf(SoftMinimum minimum, const SquareArrays& arrays, int index)
{
    const CycleSide& side = arrays.sides[index];
    const auto after = [&](int own) { return own + 1 < side.firstOfCycle + side.length ? own + 1 : side.firstOfCycle; };
    GroupTable path = arrays.sideMessages[after(index)];
    for (int next = after(after(index)); next != index; next = after(next))
        for (GroupRow& row : path.rows)
            pullColumns(minimum, GroupRow(row), arrays.sideMessages[next], row);
    GroupTable marginal = side.isReversed ? path : transposed(path);
    addTo(marginal, 1, side.isReversed ? transposed(arrays.sideMessages[index]) : arrays.sideMessages[index]);
    return marginal;
}

HWY_INLINE void updateEdge(SoftMinimum minimum, const SquareArrays& arrays, int edge, float overRelaxation,
                           std::vector<GroupTable>& marginals)
{
    const int* sides = arrays.edgeSides + arrays.firstSides[edge];
    const int count = arrays.firstSides[edge + 1] - arrays.firstSides[edge];
    marginals.resize(std::max<std::size_t>(marginals.size(), count));
    GroupTable sum = arrays.edges[edge];
    for (int rank = 0; rank < count; ++rank)
        addTo(sum, 1, marginals[rank] = marginalOf(minimum, arrays, sides[rank]));
    for (int rank = 0; rank < count; ++rank) {
        GroupTable& excess = marginals[rank];
        addTo(excess, -1 / static_cast<float>(count + 1), sum);
        addTo(arrays.edges[edge], overRelaxation, excess);
        addTo(arrays.sideMessages[sides[rank]], -overRelaxation,
              arrays.sides[sides[rank]].isReversed ? transposed(excess) : excess);
    }
}

HWY_INLINE void updateNode(SoftMinimum minimum, const SquareArrays& arrays, int node, float overRelaxation,
                           std::vector<GroupRow>& marginals)
{
    const int* ends = arrays.ends + arrays.firstEnds[node];
    const int count = arrays.firstEnds[node + 1] - arrays.firstEnds[node];
    marginals.resize(std::max<std::size_t>(marginals.size(), count));
    GroupRow sum = arrays.nodes[node];
    for (int rank = 0; rank < count; ++rank) {
        const GroupTable& table = arrays.edges[ends[rank] / 2];
        pullColumns(minimum, {}, ends[rank] % 2 == 0 ? transposed(table) : table, marginals[rank]);
        addTo(sum, 1, marginals[rank]);
    }
    for (int rank = 0; rank < count; ++rank) {
        GroupRow& excess = marginals[rank];
        addTo(excess, -1 / static_cast<float>(count + 1), sum);
        addTo(arrays.nodes[node], overRelaxation, excess);
        addTo(arrays.endMessages[ends[rank]], -overRelaxation, excess);
        GroupTable& table = arrays.edges[ends[rank] / 2];
        for (int row = 0; row < groupCount; ++row) {
            GroupRow same;
            same.fill(excess[row]);
            addTo(table.rows[row], -overRelaxation, ends[rank] % 2 == 0 ? same : excess);
        }
    }
}

void sweepAllSquares(const SquareArrays& arrays, float temperature, float overRelaxation)
{
    const SoftMinimum minimum(temperature);
    std::vector<GroupRow> ofEnds;
    std::vector<GroupTable> ofSides;
    for (int node = 0; node < arrays.nodeCount; ++node) {
        updateNode(minimum, arrays, node, overRelaxation, ofEnds);
        for (int rank = arrays.firstEnds[node]; rank < arrays.firstEnds[node + 1]; ++rank)
            if (arrays.ends[rank] % 2 == 0)
                updateEdge(minimum, arrays, arrays.ends[rank] / 2, overRelaxation, ofSides);
    }
}

} // namespace
} // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope
{

void sweepSquares(const SquareArrays& arrays, float temperature, float overRelaxation)
{
    TIGHTROPE_BEST_TARGET(sweepAllSquares)(arrays, temperature, overRelaxation);
}

} // namespace tightrope
#endif
