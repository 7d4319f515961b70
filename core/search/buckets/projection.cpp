#include "core/search/buckets/projection.h"

#include "core/support/ranges.h"
#include "core/support/team.h"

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

// Different outer places never meet in one entry of the part, so the threads divide those.
std::vector<double> Projection::minima(const double* table, Team& team) const
{
    std::vector<double> minima(m_partSize, forbidden);
    team.split(m_outer.back() + 1, m_outer.size() * m_inner.size(), [&](std::size_t begin, std::size_t end) {
        for (std::size_t index = 0; index < m_outer.size(); ++index) {
            if (m_outer[index] < begin || m_outer[index] >= end)
                continue;
            double* block = minima.data() + m_outer[index];
            const double* entry = table + index * m_inner.size();
            for (const std::uint32_t inner : m_inner)
                block[inner] = std::min(block[inner], *entry++);
        }
    });
    return minima;
}

void Projection::add(const double* part, double* table, Team& team) const
{
    team.split(m_outer.size(), m_outer.size() * m_inner.size(), [&](std::size_t begin, std::size_t end) {
        double* entry = table + begin * m_inner.size();
        for (const std::uint32_t outer : std::span(m_outer).subspan(begin, end - begin)) {
            const double* block = part + outer;
            for (const std::uint32_t inner : m_inner)
                *entry++ += block[inner];
        }
    });
}

} // namespace tightrope
