#include "core/search/buckets/projection.h"

#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{

Projection::Projection(std::span<const int> scope, std::span<const int> part, std::span<const int> labelCounts)
{
    constexpr std::size_t enoughInner = 128;
    for (const int node : part)
        m_partSize *= labelCounts[node];
    for (int position = sizeOf(scope); position-- > 0;) {
        std::uint32_t stride = 0;
        for (const int node : part)
            stride = node == scope[position] ? 1 : stride * labelCounts[node];
        std::vector<std::uint32_t>& places = m_inner.size() < enoughInner ? m_inner : m_outer;
        const std::size_t known = places.size();
        places.resize(known * labelCounts[scope[position]]);
        for (std::size_t entry = known; entry < places.size(); ++entry)
            places[entry] = places[entry - known] + stride;
    }
}

std::vector<double> Projection::minima(const double* table) const
{
    std::vector<double> minima(m_partSize, forbidden);
    for (const std::uint32_t outer : m_outer) {
        double* block = minima.data() + outer;
        for (const std::uint32_t inner : m_inner)
            block[inner] = std::min(block[inner], *table++);
    }
    return minima;
}

void Projection::add(const double* part, double* table) const
{
    for (const std::uint32_t outer : m_outer) {
        const double* block = part + outer;
        for (const std::uint32_t inner : m_inner)
            *table++ += block[inner];
    }
}

} // namespace tightrope
