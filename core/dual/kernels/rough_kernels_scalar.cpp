#include "core/dual/kernels/rough_kernels.h"
#include "core/dual/kernels/soft_minimum.h"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <utility>

namespace tightrope
{
namespace
{

void sendBand(const RoughArrays& arrays, const RoughTable& table, const float* source, float* message)
{
    const auto minimum = [&](float first, float second) { return softMinimum(first, second, arrays.temperature); };
    const float least = std::accumulate(source + 1, source + arrays.stride, *source, minimum);
    for (int label = 0; label < arrays.stride; ++label) {
        float best = source[label];
        for (int other = std::max(0, label - table.width); other <= std::min(arrays.stride - 1, label + table.width);
             ++other)
            if (other != label)
                best = minimum(best, source[other] + arrays.costs[table.firstCost + std::abs(other - label) - 1]);
        message[label] = minimum(best - least, table.cap);
    }
}

void sendDense(const RoughArrays& arrays, const RoughTable& table, const float* source, float* message)
{
    std::fill_n(message, arrays.stride, roughInfinity);
    const float* cost = arrays.costs + table.firstCost;
    for (int row = 0; row < table.rows; ++row)
        for (int label = 0; label < arrays.stride; ++label)
            message[label] = softMinimum(message[label], *cost++ + source[row], arrays.temperature);
    const float least = *std::min_element(message, message + arrays.stride);
    std::for_each(message, message + arrays.stride, [least](float& value) { value -= least; });
}

} // namespace

void scalarRoughSweep(const RoughArrays& arrays, int begin, int end, bool forward, float* scratch)
{
    const std::ptrdiff_t stride = arrays.stride;
    float* belief = scratch;
    float* source = scratch + stride;
    for (int step = begin; step < end; ++step) {
        const int index = forward ? step : end - 1 - (step - begin);
        const RoughNode& node = arrays.nodes[index];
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
            const RoughTable& table = arrays.tables[arrays.links[link].table];
            float* message = arrays.messages + arrays.links[link].edge * stride;
            std::transform(belief, belief + stride, message, source,
                           [&](float own, float incoming) { return node.weight * own - incoming; });
            if (table.rows > 0)
                sendDense(arrays, table, source, message);
            else
                sendBand(arrays, table, source, message);
        }
    }
}

} // namespace tightrope
