#include "core/confine/first_labeling.h"

#include "core/dual/flow/expansion.h"
#include "core/support/tuning.h"

namespace tightrope
{

void expandEverywhere(const Model& model, Progress& progress, Reporter& reporter, const Limits& limits)
{
    Labeling labeling = progress.labeling();
    labeling.resize(model.variableCount());
    expandLabels(model, progress.fixings(), indicesBelow(model.variableCount()), labeling, limits, [&] {
        progress.offer(labeling);
        reporter.addWork(100.0 * model.factorCount());
    });
}

bool needsExpansionFirst(const Model& model)
{
    if (model.variableCount() < tuning::pictures::minDenseNodes || model.labelCount(0) <= 2
        || model.labelCount(0) > tuning::pictures::maxEarlyLabels || !suitsExpansion(model))
        return false;
    int preferring = 0;
    model.forEachFactor([&](std::span<const int> scope, const WeightedFunction& function, auto /*term*/) {
        if (scope.size() != 1)
            return;
        const double least = function.summary().minimum;
        double ties = 0;
        function.forEachCost([&](double cost, double times) { ties += cost == least ? times : 0; });
        preferring += 2 * ties <= function.shape()[0] ? 1 : 0;
    });
    return preferring <= (1 - tuning::pictures::tiedShare) * model.variableCount();
}

} // namespace tightrope
