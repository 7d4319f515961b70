#include "core/dual/kernels/band_kernels.h"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <utility>

namespace tightrope
{

void scalarBandSweep(const BandArrays& arrays, int begin, int end, bool forward, float* scratch)
{
    const std::ptrdiff_t stride = arrays.stride;
    float* belief = scratch;
    float* source = scratch + stride;
    for (int step = begin; step < end; ++step) {
        const int index = forward ? step : end - 1 - (step - begin);
        const BandNode& node = arrays.nodes[index];
        const int lastLink = arrays.nodes[index + 1].firstLink;
        for (int link = node.laterLink; arrays.previous && link < lastLink; ++link) {
            const std::ptrdiff_t row = arrays.links[link].edge * stride;
            for (std::ptrdiff_t at = row; at < row + stride; ++at) {
                const float value = arrays.messages[at];
                arrays.messages[at] += arrays.momentum * (value - std::exchange(arrays.previous[at], value));
            }
        }
        std::copy_n(arrays.unaries + index * stride, stride, belief);
        for (int link = node.firstLink; link < lastLink; ++link)
            std::transform(belief, belief + stride, arrays.messages + arrays.links[link].edge * stride, belief,
                           std::plus<>());
        for (int link = forward ? node.laterLink : node.firstLink; link < (forward ? lastLink : node.laterLink);
             ++link) {
            const BandTable& table = arrays.tables[arrays.links[link].table];
            float* message = arrays.messages + arrays.links[link].edge * stride;
            std::transform(belief, belief + stride, message, source,
                           [&](float own, float incoming) { return node.weight * own - incoming; });
            const float least = *std::min_element(source, source + stride);
            for (int label = 0; label < stride; ++label) {
                float best = source[label];
                for (int other = std::max(0, label - table.width);
                     other <= std::min(arrays.stride - 1, label + table.width); ++other)
                    if (other != label)
                        best =
                            std::min(best, source[other] + arrays.costs[table.firstCost + std::abs(other - label) - 1]);
                message[label] = std::min(best - least, table.cap);
            }
        }
    }
}

} // namespace tightrope
