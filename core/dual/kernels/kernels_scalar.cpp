#include "core/dual/kernels/kernels.h"
#include "core/model/cost_function.h"

#include <algorithm>

namespace tightrope
{
namespace
{

void pullWeighted(const double* table, double weight, int rows, int stride, const double* in, double* out)
{
    std::fill_n(out, stride, -forbidden);
    for (int row = 0; row < rows; ++row, table += stride) {
        if (in[row] == forbidden)
            continue;
        for (int label = 0; label < stride; ++label)
            out[label] = std::max(out[label], -(weight * table[label] + in[row]));
    }
}

void pullDense(const double* table, int rows, int stride, const double* in, double* out)
{
    pullWeighted(table, 1, rows, stride, in, out);
}

int argmin(const double* values, int stride)
{
    return static_cast<int>(std::min_element(values, values + stride) - values);
}

void pullBand(const double* costs, int width, double cap, int stride, const double* in, double* out,
              double* /*scratch*/)
{
    const double jump = in[argmin(in, stride)] + cap;
    for (int label = 0; label < stride; ++label) {
        double best = jump;
        for (int source = std::max(0, label - width); source <= std::min(stride - 1, label + width); ++source)
            best = std::min(best, in[source] + costs[std::abs(source - label)]);
        out[label] = -best;
    }
}

double gather(const NodeRows& node, double* belief)
{
    double minimum = forbidden;
    for (int label = 0; label < node.stride; ++label) {
        double value = node.unary[label];
        for (int row = 0; row < node.degree; ++row)
            value -= node.messages[row * node.stride + label];
        belief[label] = value < forbidden ? value : forbidden;
        minimum = std::min(minimum, belief[label]);
    }
    return minimum;
}

void scatter(const NodeRows& node, const double* belief, const Spread& spread)
{
    for (int label = 0; label < node.stride; ++label) {
        const double excess = belief[label] - spread.minimum;
        if (excess < spread.gap) {
            for (int row = spread.begin; row < spread.end; ++row)
                node.messages[row * node.stride + label] += spread.weight * excess;
        } else {
            node.unary[label] = forbidden;
            for (int row = 0; row < node.degree; ++row)
                node.messages[row * node.stride + label] = forbidden;
        }
    }
}

} // namespace

const Kernels& scalarKernels()
{
    static constexpr Kernels kernels{pullDense, pullWeighted, pullBand, argmin, gather, scatter};
    return kernels;
}

} // namespace tightrope
