#include "core/confine/repair.h"

#include "core/dual/structure.h"
#include "core/dual/subproblem.h"
#include "core/exact/builtin_solver.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"

#include <algorithm>

namespace tightrope
{

void repairLabeling(const Dual& dual, const Flags& flagged, Labeling& labeling, double budget, int threads,
                    const Limits& limits)
{
    const auto groups = connectedGroups(dual, flagged);
    const double budgetPerNode = budget / std::max(1, sizeOf(flaggedIndices(flagged)));
    const Labeling held = labeling;
    parallelFor(sizeOf(groups), threads, [&](int index) {
        if (limits.reached())
            return;
        const Subproblem region = conditionOn(dual, groups[index], held);
        const SearchRequest request{
            .slack = 1e-7, .start = region.embedding.project(held), .budget = budgetPerNode * sizeOf(groups[index])};
        const SearchResult result = BuiltinSolver().solve(region.dual, request, limits);
        if (result.energy < forbidden)
            region.embedding.lift(result.labeling, labeling);
    });
}

} // namespace tightrope
