#include "core/exact/careful_search.h"

#include "core/support/limits.h"
#include "core/support/sum.h"

#include <algorithm>

namespace tightrope
{

bool searchCarefully(const Model& model, std::span<const Fixing> fixings, Sum cutoff, double budget,
                     const std::function<void(const Labeling&)>& onLabeling, const Limits& limits)
{
    const int count = model.variableCount();
    std::vector<std::vector<int>> completedBy(count);
    std::vector<double> minima;
    std::vector<Sum> bounds(count + 1);
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        minima.push_back(model.function(factor).summary().minimum);
        bounds[0] += minima.back();
        if (const auto scope = model.scope(factor); !scope.empty())
            completedBy[*std::max_element(scope.begin(), scope.end())].push_back(factor);
    }
    std::vector<std::vector<Fixing>> fixingsOf(count);
    for (const Fixing& fixing : fixings)
        fixingsOf[fixing.variable].push_back(fixing);

    Labeling labeling(count);
    for (int depth = bounds[0] - cutoff < 0 ? 0 : -1; depth >= 0;) {
        if (--budget < 0)
            return false;
        limits.throwIfReached();
        if (depth == count) {
            cutoff = bounds[count];
            onLabeling(labeling);
        } else if (labeling[depth] < model.labelCount(depth)) {
            Sum& bound = bounds[depth + 1] = bounds[depth];
            for (const int factor : completedBy[depth]) {
                bound += -minima[factor];
                bound += model.factorCost(factor, labeling);
            }
            if (bound - cutoff < 0 && bound.value() < model.energyLimit && obeys(labeling, fixingsOf[depth]))
                ++depth;
            else
                ++labeling[depth];
            continue;
        } else {
            labeling[depth] = 0;
        }
        if (--depth >= 0)
            ++labeling[depth];
    }
    return true;
}

} // namespace tightrope
