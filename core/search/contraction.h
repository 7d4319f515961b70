#pragma once

#include "core/dual/storage/dual.h"

#include <optional>

namespace tightrope
{

/// A problem without the nodes whose label follows from one neighbour's, because their table rules all others out below
/// the cutoff. Their costs have moved to that neighbour, which makes the LP tighter and the search smaller. Energies
/// stay as they are.
class Contraction
{
public:
    /// Nothing if too few nodes follow another. Throws Stopped at a limit.
    static std::optional<Contraction> of(const Dual& problem, double cutoff, const Limits& limits);

    const Dual& dual() const { return *m_dual; }
    Labeling lift(const Labeling& labeling) const;
    /// Empty for an empty one.
    Labeling project(const Labeling& whole) const;

private:
    /// A node of the contracted problem, and the label that each of its labels stands for.
    struct Source {
        int node;
        Labeling labels;
    };

    std::optional<Dual> m_dual;
    /// For each of the problem's nodes.
    std::vector<Source> m_sources;
    /// The problem's node for each of the contracted one's.
    std::vector<int> m_kept;
};

} // namespace tightrope
