#include "core/verify/own_search.h"

#include "core/verify/rounding_down.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// Entries looked at. Starting another solver takes about as long.
constexpr long budget = 200'000;
constexpr int maxVariablesTried = 200;

class RegionSearch
{
public:
    explicit RegionSearch(const Model& region)
        : m_region(region)
        , m_completedBy(region.variableCount())
        , m_labeling(region.variableCount())
    {
        for (int factor = 0; factor < region.factorCount(); ++factor) {
            m_minima.push_back(region.function(factor).summary().minimum);
            addBelow(m_base, m_minima.back());
            if (const auto scope = region.scope(factor); !scope.empty())
                m_completedBy[std::ranges::max(scope)].push_back(factor);
        }
    }

    std::optional<double> run()
    {
        if (m_base < forbidden)
            descend(0, 0);
        return m_left >= 0 ? std::optional(doubleBelow(sumBelow(m_base, m_best))) : std::nullopt;
    }

private:
    /// `excess` is what the labels so far cost above their factors' minima.
    void descend(int variable, long double excess)
    {
        if (variable == m_region.variableCount()) {
            m_best = excess;
            return;
        }
        for (Label label = 0; label < m_region.labelCount(variable) && --m_left >= 0; ++label) {
            m_labeling[variable] = label;
            long double own = excess;
            for (const int factor : m_completedBy[variable])
                addBelow(own, sumBelow<long double>(m_region.factorCost(factor, m_labeling), -m_minima[factor]));
            m_left -= std::ssize(m_completedBy[variable]);
            if (own < m_best)
                descend(variable + 1, own);
        }
    }

    const Model& m_region;
    std::vector<std::vector<int>> m_completedBy;
    std::vector<double> m_minima;
    Labeling m_labeling;
    long double m_base = 0;
    long double m_best = forbidden;
    long m_left = budget;
};

} // namespace

std::optional<double> searchSmallRegion(const Model& region)
{
    return region.variableCount() <= maxVariablesTried ? RegionSearch(region).run() : std::nullopt;
}

} // namespace tightrope
