#include "core/analysis/frustration.h"

#include "core/confine/relaxation.h"
#include "core/exact/builtin_solver.h"

#include <algorithm>

namespace tightrope
{

Frustration findFrustration(const Model& model, Dual dual, const Labeling& best, double budget, Limits& limits,
                            std::vector<std::string>& warnings)
{
    // A run of its own, which nobody watches.
    Reporter reporter(model.variableCount(), nullptr, limits);
    const Precision precision(model);
    Progress progress(model, precision, {}, {}, reporter);
    progress.offer(best);
    progress.raiseBound(dual.bound());
    RoundRecord record;
    const BuiltinSolver unused;
    Strategy strategy;
    strategy.shortcuts = strategy.shortcuts.forThePapersMethods();
    RunState run{model, dual, progress, reporter, limits, record, unused, strategy};
    auto [bound, cycles] = tightenRelaxation(run, {.budget = budget});
    std::ranges::stable_sort(cycles, std::greater<>(), &Cycle::gain);
    if (warnings.empty())
        warnings = reporter.record().warnings;
    return {std::move(cycles), bound};
}

} // namespace tightrope
