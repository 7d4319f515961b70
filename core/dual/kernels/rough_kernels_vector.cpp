// Highway compiles this file once for each instruction set.
#include "core/dual/kernels/best_target.h"
#include "core/dual/kernels/rough_kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dual/kernels/rough_kernels_vector.cpp"
#include <hwy/foreach_target.h>

#include "core/dual/kernels/soft_minimum_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE
{
namespace
{

/// `source` has a row of infinities on either side.
template <class Minimum>
HWY_INLINE void sendBand(Minimum minimum, const RoughArrays& arrays, const RoughTable& table, std::ptrdiff_t stride,
                         Floats weight, const float* belief, float* source, float* message)
{
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(floats));
    Floats least = hn::Set(floats, roughInfinity);
    for (std::ptrdiff_t label = 0; label < stride; label += lanes) {
        const Floats value =
            hn::Sub(hn::Mul(weight, hn::LoadU(floats, belief + label)), hn::LoadU(floats, message + label));
        hn::StoreU(value, floats, source + label);
        least = minimum(least, value);
    }
    least = minimum.ofLanes(least);
    const Floats cap = hn::Set(floats, table.cap);
    const float* costs = arrays.costs + table.firstCost;
    const int width = table.width;
    for (std::ptrdiff_t label = 0; label < stride; label += lanes) {
        Floats best = hn::LoadU(floats, source + label);
        for (int distance = 1; distance <= width; ++distance) {
            const Floats nearer =
                minimum(hn::LoadU(floats, source + label - distance), hn::LoadU(floats, source + label + distance));
            best = minimum(best, hn::Add(nearer, hn::Set(floats, costs[distance - 1])));
        }
        hn::StoreU(minimum(hn::Sub(best, least), cap), floats, message + label);
    }
}

template <class Minimum>
HWY_INLINE void sendDense(Minimum minimum, const RoughArrays& arrays, const RoughTable& table, Floats weight,
                          const float* belief, float* source, float* message)
{
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(floats));
    for (std::ptrdiff_t label = 0; label < roughLanes; label += lanes)
        hn::StoreU(hn::Sub(hn::Mul(weight, hn::LoadU(floats, belief + label)), hn::LoadU(floats, message + label)),
                   floats, source + label);
    Floats least = hn::Set(floats, roughInfinity);
    for (std::ptrdiff_t label = 0; label < roughLanes; label += lanes) {
        // Two chains, since each minimum waits for the one before.
        const float* costs = arrays.costs + table.firstCost + label;
        const auto at = [&](std::ptrdiff_t row) HWY_ATTR {
            return hn::Add(hn::LoadU(floats, costs + row * roughLanes), hn::Set(floats, source[row]));
        };
        Floats even = at(0);
        Floats odd = at(1);
        for (int row = 2; row < table.rows; row += 2) {
            even = minimum(even, at(row));
            odd = row + 1 < table.rows ? minimum(odd, at(row + 1)) : odd;
        }
        const Floats best = minimum(even, odd);
        hn::StoreU(best, floats, message + label);
        least = hn::Min(least, best);
    }
    least = hn::MinOfLanes(floats, least);
    for (std::ptrdiff_t label = 0; label < roughLanes; label += lanes)
        hn::StoreU(hn::Sub(hn::LoadU(floats, message + label), least), floats, message + label);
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
template <int FixedStride, class Minimum>
void sweepWith(Minimum minimum, const RoughArrays& shared, int begin, int end, bool forward, float* scratch)
{
    const RoughArrays arrays = shared;
    const std::ptrdiff_t stride = FixedStride > 0 ? FixedStride : arrays.stride;
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(floats));
    std::fill_n(scratch, 5 * stride, roughInfinity);
    float* belief = scratch;
    float* source = scratch + 2 * stride;
    for (int step = begin; step < end; ++step) {
        const int index = forward ? step : end - 1 - (step - begin);
        const RoughNode node = arrays.nodes[index];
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
            const RoughTable& table = arrays.tables[arrays.links[link].table];
            float* message = arrays.messages + arrays.links[link].edge * stride;
            if (FixedStride == roughLanes && table.rows > 0)
                sendDense(minimum, arrays, table, hn::Set(floats, node.weight), belief, source, message);
            else
                sendBand(minimum, arrays, table, stride, hn::Set(floats, node.weight), belief, source, message);
        }
    }
}

template <class Minimum>
void sweepAnyStride(Minimum minimum, const RoughArrays& arrays, int begin, int end, bool forward, float* scratch)
{
    switch (arrays.stride) {
    case 8:
        return sweepWith<8>(minimum, arrays, begin, end, forward, scratch);
    case 16:
        return sweepWith<16>(minimum, arrays, begin, end, forward, scratch);
    case 24:
        return sweepWith<24>(minimum, arrays, begin, end, forward, scratch);
    case 32:
        return sweepWith<32>(minimum, arrays, begin, end, forward, scratch);
    case 64:
        return sweepWith<64>(minimum, arrays, begin, end, forward, scratch);
    default:
        return sweepWith<0>(minimum, arrays, begin, end, forward, scratch);
    }
}

void sweepRoughly(const RoughArrays& arrays, int begin, int end, bool forward, float* scratch)
{
    if (arrays.temperature > 0)
        sweepAnyStride(SoftMinimum(arrays.temperature), arrays, begin, end, forward, scratch);
    else
        sweepAnyStride(HardMinimum(), arrays, begin, end, forward, scratch);
}

RoughSweep targetRoughSweep()
{
    return sweepRoughly;
}

} // namespace
} // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope
{

RoughSweep vectorRoughSweep()
{
    return TIGHTROPE_BEST_TARGET(targetRoughSweep)();
}

} // namespace tightrope
#endif
