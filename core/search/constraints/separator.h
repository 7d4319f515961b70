#pragma once

#include "core/search/constraints/formulation.h"
#include <map>
#include <span>
#include <vector>

namespace tightrope
{

/// Finds the cliques and the lazy rows that a point violates. A whole point for which it finds none has no
/// conflict.
class Separator
{
public:
    /// With `onlyPairs`, a clique stays within two nodes, as those do that the paper's LP has anyway.
    explicit Separator(const Formulation& formulation, bool onlyPairs = false)
        : m_formulation(formulation)
        , m_onlyPairs(onlyPairs)
    {
    }

    std::vector<Row> violatedBy(std::span<const double> point);
    /// The vertices of each clique so far, by the index in its row.
    const std::vector<std::vector<int>>& cliques() const { return m_cliques; }
    double work() const { return m_work; }

private:
    const Formulation& m_formulation;
    bool m_onlyPairs;
    std::vector<std::vector<int>> m_cliques;
    std::map<std::vector<int>, int> m_indices;
    double m_work = 0;
};

} // namespace tightrope
