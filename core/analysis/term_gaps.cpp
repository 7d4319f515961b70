#include "core/analysis/term_gaps.h"

#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{

std::vector<TermGap> splitGap(const Model& model, const TermIndex& terms, std::span<const int> factors,
                              const Labeling& labeling, const LpPoint* point)
{
    struct Sums {
        Sum energy;
        Sum change;
    };
    const bool hasLabeling = sizeOf(labeling) == model.variableCount();
    std::map<int, Sums> sums;
    for (const int factor : factors) {
        Sums& own = sums[terms.ofFactors[factor]];
        const double cost = hasLabeling ? model.factorCost(factor, labeling) : 0;
        own.energy += cost;
        own.change += point ? point->cost(model, factor, cost) : 0;
    }

    std::vector<TermGap> gaps;
    gaps.reserve(sums.size());
    for (auto [term, own] : sums)
        gaps.push_back({terms.names[term], hasLabeling ? own.energy.value() : forbidden,
                        point ? (own.energy + own.change.value()).value() : forbidden,
                        hasLabeling && point ? 0 - own.change.value() : std::numeric_limits<double>::quiet_NaN()});
    if (hasLabeling && point)
        std::ranges::stable_sort(gaps, std::greater<>(), &TermGap::gap);
    return gaps;
}

} // namespace tightrope
