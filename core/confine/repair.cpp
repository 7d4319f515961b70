#include "core/confine/repair.h"

#include "core/confine/live_report.h"
#include "core/dual/storage/structure.h"
#include "core/dual/storage/subproblem.h"
#include "core/exact/builtin_solver.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"

#include <algorithm>

namespace tightrope
{

void repairLabeling(const RunState& run, const Flags& flagged, Labeling& labeling, double budget)
{
    const Dual& dual = run.dual;
    const auto groups = connectedGroups(dual, flagged);
    const double budgetPerNode = budget / std::max(1, sizeOf(flaggedIndices(flagged)));
    const Labeling held = labeling;
    // With its surroundings held, a region's bound says nothing about the model.
    LiveReport report(run, held, Sum() += -forbidden, std::vector<double>(groups.size()));
    parallelFor(sizeOf(groups), run.strategy.threads, [&](int index) {
        if (run.limits.reached())
            return;
        const Subproblem region = conditionOn(dual, groups[index], held);
        const SearchRequest request{
            .slack = 1e-7, .start = region.reduction.project(held), .budget = budgetPerNode * sizeOf(groups[index])};
        const SearchResult result = report.search(BuiltinSolver(), index, region, request);
        if (result.energy < forbidden)
            region.reduction.lift(result.labeling, labeling);
    });
}

} // namespace tightrope
