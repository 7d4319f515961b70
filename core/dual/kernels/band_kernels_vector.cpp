// Highway compiles this file once for each instruction set.
#include "core/dual/kernels/band_kernels.h"
#include "core/dual/kernels/best_target.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dual/kernels/band_kernels_vector.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, bandLanes> floats;
using Floats = hn::Vec<decltype(floats)>;

/// `source` has a row of infinities on either side.
HWY_INLINE void send(const BandArrays& arrays, const BandTable& table, std::ptrdiff_t stride, Floats weight,
                     const float* belief, float* source, float* message)
{
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(floats));
    Floats least = hn::Set(floats, bandInfinity);
    for (std::ptrdiff_t label = 0; label < stride; label += lanes) {
        const Floats value =
            hn::Sub(hn::Mul(weight, hn::LoadU(floats, belief + label)), hn::LoadU(floats, message + label));
        hn::StoreU(value, floats, source + label);
        least = hn::Min(least, value);
    }
    least = hn::MinOfLanes(floats, least);
    const Floats cap = hn::Set(floats, table.cap);
    const float* costs = arrays.costs + table.firstCost;
    const int width = table.width;
    for (std::ptrdiff_t label = 0; label < stride; label += lanes) {
        Floats best = hn::LoadU(floats, source + label);
        for (int distance = 1; distance <= width; ++distance) {
            const Floats nearer =
                hn::Min(hn::LoadU(floats, source + label - distance), hn::LoadU(floats, source + label + distance));
            best = hn::Min(best, hn::Add(nearer, hn::Set(floats, costs[distance - 1])));
        }
        hn::StoreU(hn::Min(hn::Sub(best, least), cap), floats, message + label);
    }
}

HWY_INLINE void overshoot(Floats momentum, std::ptrdiff_t stride, float* message, float* previous)
{
    for (std::ptrdiff_t label = 0; label < stride; label += static_cast<std::ptrdiff_t>(hn::Lanes(floats))) {
        const Floats value = hn::LoadU(floats, message + label);
        const Floats change = hn::Sub(value, hn::LoadU(floats, previous + label));
        hn::StoreU(value, floats, previous + label);
        hn::StoreU(hn::Add(value, hn::Mul(change, momentum)), floats, message + label);
    }
}

/// A fixed stride lets the compiler unroll every loop over the labels. Zero stands for any stride.
template <int FixedStride>
void sweepWith(const BandArrays& shared, int begin, int end, bool forward, float* scratch)
{
    const BandArrays arrays = shared;
    const std::ptrdiff_t stride = FixedStride > 0 ? FixedStride : arrays.stride;
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(floats));
    std::fill_n(scratch, 5 * stride, bandInfinity);
    float* belief = scratch;
    float* source = scratch + 2 * stride;
    for (int step = begin; step < end; ++step) {
        const int index = forward ? step : end - 1 - (step - begin);
        const BandNode node = arrays.nodes[index];
        const int lastLink = arrays.nodes[index + 1].firstLink;
        for (int link = node.laterLink; arrays.previous && link < lastLink; ++link) {
            const std::ptrdiff_t row = arrays.links[link].edge * stride;
            overshoot(hn::Set(floats, arrays.momentum), stride, arrays.messages + row, arrays.previous + row);
        }
        for (std::ptrdiff_t label = 0; label < stride; label += lanes)
            hn::StoreU(hn::LoadU(floats, arrays.unaries + index * stride + label), floats, belief + label);
        for (int link = node.firstLink; link < lastLink; ++link) {
            const float* message = arrays.messages + arrays.links[link].edge * stride;
            for (std::ptrdiff_t label = 0; label < stride; label += lanes)
                hn::StoreU(hn::Add(hn::LoadU(floats, belief + label), hn::LoadU(floats, message + label)), floats,
                           belief + label);
        }
        for (int link = forward ? node.laterLink : node.firstLink; link < (forward ? lastLink : node.laterLink);
             ++link) {
            const BandLink out = arrays.links[link];
            send(arrays, arrays.tables[out.table], stride, hn::Set(floats, node.weight), belief, source,
                 arrays.messages + out.edge * stride);
        }
    }
}

void sweepBands(const BandArrays& arrays, int begin, int end, bool forward, float* scratch)
{
    switch (arrays.stride) {
    case 8:
        return sweepWith<8>(arrays, begin, end, forward, scratch);
    case 16:
        return sweepWith<16>(arrays, begin, end, forward, scratch);
    case 24:
        return sweepWith<24>(arrays, begin, end, forward, scratch);
    case 32:
        return sweepWith<32>(arrays, begin, end, forward, scratch);
    case 64:
        return sweepWith<64>(arrays, begin, end, forward, scratch);
    default:
        return sweepWith<0>(arrays, begin, end, forward, scratch);
    }
}

BandSweep targetBandSweep()
{
    return sweepBands;
}

} // namespace
} // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope
{

BandSweep vectorBandSweep()
{
    return TIGHTROPE_BEST_TARGET(targetBandSweep)();
}

} // namespace tightrope
#endif
