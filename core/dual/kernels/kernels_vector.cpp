// Highway compiles this file once for each instruction set.
#include "core/dual/kernels/best_target.h"
#include "core/dual/kernels/kernels.h"
#include "core/model/cost_function.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dual/kernels/kernels_vector.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, laneCount> tag;
using Vector = hn::Vec<decltype(tag)>;

HWY_INLINE int lanes()
{
    return static_cast<int>(hn::Lanes(tag));
}
HWY_INLINE Vector load(const double* from)
{
    return hn::LoadU(tag, from);
}
HWY_INLINE void store(Vector value, double* to)
{
    hn::StoreU(value, tag, to);
}
HWY_INLINE Vector all(double value)
{
    return hn::Set(tag, value);
}

/// In every lane.
HWY_INLINE Vector minimumOf(const double* values, int stride)
{
    Vector least = load(values);
    for (int label = lanes(); label < stride; label += lanes())
        least = hn::Min(least, load(values + label));
    return hn::MinOfLanes(tag, least);
}

/// The product is rounded before anything is added to it, so it is the model's own entry.
template <bool IsWeighted>
HWY_INLINE Vector loadCosts(const double* from, double weight)
{
    return IsWeighted ? hn::Mul(all(weight), load(from)) : load(from);
}

/// Up to four vectors of the result stay in registers while the rows stream by.
template <int Count, bool IsWeighted>
HWY_INLINE void pullColumns(const double* table, double weight, int rows, int stride, const double* in, double* out)
{
    const int step = lanes();
    Vector first = all(forbidden);
    Vector second = first;
    Vector third = first;
    Vector fourth = first;
    for (int row = 0; row < rows; ++row, table += stride) {
        if (Count > 1 && in[row] == forbidden)
            continue;
        const Vector source = all(in[row]);
        first = hn::Min(first, hn::Add(source, loadCosts<IsWeighted>(table, weight)));
        if constexpr (Count > 1)
            second = hn::Min(second, hn::Add(source, loadCosts<IsWeighted>(table + step, weight)));
        if constexpr (Count > 2)
            third = hn::Min(third, hn::Add(source, loadCosts<IsWeighted>(table + 2 * step, weight)));
        if constexpr (Count > 3)
            fourth = hn::Min(fourth, hn::Add(source, loadCosts<IsWeighted>(table + 3 * step, weight)));
    }
    store(hn::Neg(first), out);
    if constexpr (Count > 1)
        store(hn::Neg(second), out + step);
    if constexpr (Count > 2)
        store(hn::Neg(third), out + 2 * step);
    if constexpr (Count > 3)
        store(hn::Neg(fourth), out + 3 * step);
}

template <bool IsWeighted>
HWY_INLINE void pullTable(const double* table, double weight, int rows, int stride, const double* in, double* out)
{
    int done = 0;
    for (; stride - done >= 4 * lanes(); done += 4 * lanes())
        pullColumns<4, IsWeighted>(table + done, weight, rows, stride, in, out + done);
    if (stride - done == lanes())
        pullColumns<1, IsWeighted>(table + done, weight, rows, stride, in, out + done);
    else if (stride - done == 2 * lanes())
        pullColumns<2, IsWeighted>(table + done, weight, rows, stride, in, out + done);
    else if (stride - done == 3 * lanes())
        pullColumns<3, IsWeighted>(table + done, weight, rows, stride, in, out + done);
}

void pullDense(const double* table, int rows, int stride, const double* in, double* out)
{
    pullTable<false>(table, 1, rows, stride, in, out);
}

void pullWeighted(const double* table, double weight, int rows, int stride, const double* in, double* out)
{
    pullTable<true>(table, weight, rows, stride, in, out);
}

void pullBand(const double* costs, int width, double cap, int stride, const double* in, double* out, double* scratch)
{
    const Vector jump = hn::Add(minimumOf(in, stride), all(cap));
    const Vector stay = all(costs[0]);
    if (width == 0) {
        for (int label = 0; label < stride; label += lanes())
            store(hn::Neg(hn::Min(jump, hn::Add(stay, load(in + label)))), out + label);
        return;
    }
    // Only the vectors at the two ends reach past the message, and read a copy with forbidden borders.
    double* bordered = scratch + width;
    for (int distance = 0; distance < width; ++distance)
        scratch[distance] = bordered[stride + distance] = forbidden;
    for (int label = 0; label < stride; label += lanes())
        store(load(in + label), bordered + label);
    for (int label = 0; label < stride; label += lanes()) {
        Vector best = hn::Min(jump, hn::Add(stay, load(in + label)));
        for (int distance = 1; distance <= width; ++distance) {
            const Vector below = load((label < distance ? bordered : in) + label - distance);
            const Vector above = load((label + lanes() + distance > stride ? bordered : in) + label + distance);
            best = hn::Min(best, hn::Add(hn::Min(below, above), all(costs[distance])));
        }
        store(hn::Neg(best), out + label);
    }
}

int argmin(const double* values, int stride)
{
    const Vector least = minimumOf(values, stride);
    for (int label = 0; label < stride; label += lanes()) {
        const auto lane = hn::FindFirstTrue(tag, hn::Eq(least, load(values + label)));
        if (lane >= 0)
            return label + static_cast<int>(lane);
    }
    return 0;
}

/// Only for a row that exists: a graph without factors has no messages to point into.
HWY_INLINE double* messageAt(const NodeRows& node, std::ptrdiff_t row, int label)
{
    return node.messages + row * node.stride + label;
}

double gather(const NodeRows& rows, double* belief)
{
    const NodeRows node = rows;
    const Vector infinite = all(forbidden);
    Vector least = infinite;
    for (int label = 0; label < node.stride; label += lanes()) {
        Vector value = load(node.unary + label);
        for (int row = 0; row < node.degree; ++row)
            value = hn::Sub(value, load(messageAt(node, row, label)));
        value = hn::IfThenElse(hn::Lt(value, infinite), value, infinite);
        store(value, belief + label);
        least = hn::Min(least, value);
    }
    return hn::GetLane(hn::MinOfLanes(tag, least));
}

void scatter(const NodeRows& rows, const double* belief, const Spread& shares)
{
    const NodeRows node = rows;
    const Spread spread = shares;
    const Vector infinite = all(forbidden);
    for (int label = 0; label < node.stride; label += lanes()) {
        const Vector excess = hn::Sub(load(belief + label), all(spread.minimum));
        const auto alive = hn::Lt(excess, all(spread.gap));
        const Vector share = hn::IfThenElseZero(alive, hn::Mul(excess, all(spread.weight)));
        for (int row = spread.begin; row < spread.end; ++row)
            store(hn::Add(load(messageAt(node, row, label)), share), messageAt(node, row, label));
        if (hn::AllTrue(tag, alive))
            continue;
        store(hn::IfThenElse(alive, load(node.unary + label), infinite), node.unary + label);
        for (int row = 0; row < node.degree; ++row)
            store(hn::IfThenElse(alive, load(messageAt(node, row, label)), infinite), messageAt(node, row, label));
    }
}

const Kernels* targetKernels()
{
    static constexpr Kernels kernels{pullDense, pullWeighted, pullBand, argmin, gather, scatter};
    return &kernels;
}

} // namespace
} // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope
{

const Kernels& vectorKernels()
{
    return *TIGHTROPE_BEST_TARGET(targetKernels)();
}

} // namespace tightrope
#endif
