#pragma once

#include "core/model/cost_function.h"

#include <cstdint>

namespace tightrope
{

class Team;

/// Maps the entries of a table to those of a table on some of its nodes. In both, the last node runs fastest. Other
/// nodes of the part stay at label 0.
class Projection
{
public:
    Projection(std::span<const int> scope, std::span<const int> part, std::span<const int> labelCounts);

    /// The least entry of the table for each entry of the part.
    std::vector<double> minima(const double* table, Team& team) const;
    void add(const double* part, double* table, Team& team) const;

private:
    std::size_t m_partSize = 1;
    /// An entry's place in the part is the sum of one of each, the inner one running fastest.
    std::vector<std::uint32_t> m_outer{0};
    std::vector<std::uint32_t> m_inner{0};
};

} // namespace tightrope
