#pragma once

#include "core/alternatives/vicinity.h"

#include <set>

namespace tightrope
{

/// The best labelings seen so far, beside the optimum.
class Pool
{
public:
    Pool(const Vicinity& vicinity, int capacity, double cutoff)
        : m_vicinity(vicinity)
        , m_capacity(capacity)
        , m_cutoff(cutoff)
    {
    }

    void offer(const Changes& changes, Price price);
    /// Only labelings below it can still get in.
    double cutoff() const;
    const std::set<std::pair<Price, Changes>>& entries() const { return m_entries; }

private:
    const Vicinity& m_vicinity;
    int m_capacity;
    double m_cutoff;
    std::set<std::pair<Price, Changes>> m_entries;
};

/// Offers every labeling of a piece that lies below the cutoff and the pool's own. Throws Stopped at a limit.
void enumerate(Vicinity& vicinity, const Subproblem& piece, double cutoff, Pool& pool);

} // namespace tightrope
