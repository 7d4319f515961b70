#include "core/dual/storage/high_order.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <numeric>

namespace tightrope
{
namespace
{

/// Walks a dense table position by position, skipping the slabs of forbidden labels.
struct DensePull {
    const Shape& shape;
    std::span<const double* const> messages;
    int target;
    double* out;

    void walk(int position, const double* slab, std::size_t size, double cost, Label chosen) const
    {
        const int labels = shape[position];
        const double* message = messages[position];
        if (position + 1 < sizeOf(shape)) {
            size /= labels;
            for (Label label = 0; label < labels; ++label, slab += size) {
                if (position == target)
                    walk(position + 1, slab, size, cost, label);
                else if (message[label] < forbidden)
                    walk(position + 1, slab, size, cost + message[label], chosen);
            }
        } else if (position == target) {
            for (Label label = 0; label < labels; ++label)
                out[label] = std::min(out[label], cost + slab[label]);
        } else {
            double best = forbidden;
            for (Label label = 0; label < labels; ++label)
                best = std::min(best, message[label] + slab[label]);
            out[chosen] = std::min(out[chosen], cost + best);
        }
    }
};

/// The sorted tuples form a trie. Every unlisted tuple leaves it at some position and is free from there on.
class SparsePull
{
public:
    SparsePull(const Shape& shape, const SparseCosts& costs, std::span<const double* const> messages, int target,
               double* out)
        : m_shape(shape)
        , m_costs(costs)
        , m_messages(messages)
        , m_target(target)
        , m_out(out)
        , m_freeFrom(shape.size() + 1)
    {
        for (int position = sizeOf(shape); position-- > 0;)
            m_freeFrom[position] = m_freeFrom[position + 1]
                + (position == target ? 0
                                      : *std::min_element(messages[position], messages[position] + shape[position]));
    }

    void run()
    {
        walk(0, 0, sizeOf(m_costs.values), 0, 0);
        std::for_each(m_out, m_out + m_shape[m_target], [this](double& cost) { cost = std::min(cost, m_anyLabel); });
    }

private:
    void walk(int position, int begin, int end, double cost, Label chosen)
    {
        if (position == sizeOf(m_shape)) {
            m_out[chosen] = std::min(m_out[chosen], cost + m_costs.values[begin]);
            return;
        }
        for (Label label = 0; label < m_shape[position]; ++label) {
            const int first = begin;
            while (begin < end && m_costs.tuples[begin * m_shape.size() + position] == label)
                ++begin;
            const double reached = position == m_target ? cost : cost + m_messages[position][label];
            const Label known = position == m_target ? label : chosen;
            if (first == begin) {
                double& best = position < m_target ? m_anyLabel : m_out[known];
                best = std::min(best, reached + m_freeFrom[position + 1] + m_costs.fallback);
            } else if (reached < forbidden) {
                walk(position + 1, first, begin, reached, known);
            }
        }
    }

    const Shape& m_shape;
    const SparseCosts& m_costs;
    std::span<const double* const> m_messages;
    int m_target;
    double* m_out;
    std::vector<double> m_freeFrom;
    double m_anyLabel = forbidden;
};

} // namespace

void pullHighOrder(const CostFunction& function, std::span<const double* const> messages, int target, double* out)
{
    const int labels = function.shape()[target];
    std::fill_n(out, labels, forbidden);
    if (const auto dense = function.dense(); !dense.empty())
        DensePull{function.shape(), messages, target, out}.walk(0, dense.data(), dense.size(), 0, 0);
    else
        SparsePull(function.shape(), *function.as<SparseCosts>(), messages, target, out).run();
    std::transform(out, out + labels, out, std::negate<>());
}

CostFunction asTable(const CostFunction& function)
{
    const double entries = entryCount(function.shape());
    if (!function.dense().empty() && (entries <= 256 || function.arity() < 3))
        return function;
    CostFunction sparse(function.shape(), function.listed());
    if (entries > 256 && (highOrderWork(sparse) < entries || entries > maxTableEntries))
        return sparse;
    return {function.shape(), DenseCosts{function.expanded()}};
}

double highOrderWork(const CostFunction& function)
{
    const auto* sparse = function.as<SparseCosts>();
    if (!sparse)
        return 20 + 1.5 * entryCount(function.shape());
    return 50 + (sizeOf(sparse->values) + 1.0) * std::accumulate(function.shape().begin(), function.shape().end(), 0.0);
}

} // namespace tightrope
