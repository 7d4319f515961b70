#include "core/run/proxy.h"

#include "core/dual/storage/from_model.h"
#include "core/dual/storage/reparametrization.h"
#include "core/run/stand_ins.h"
#include "core/support/limits.h"

namespace tightrope
{

std::optional<Proxy> Proxy::of(const Model& original, const Precision& precision, const Options& options,
                               const Result& solved)
{
    const StandIn standIn = firstStandIn(original, precision, forbidden);
    if (!standIn.changed)
        return std::nullopt;
    Proxy proxy{original, options, *standIn.changed, standIn.frame, solved};
    const CostFrame& frame = standIn.frame;
    proxy.model.energyLimit = frame.valueOf(Sum(original.energyLimit));
    proxy.solved.dual = nullptr;
    proxy.solved.energy = solved.energy < forbidden ? frame.valueOf(original.total(solved.labeling)) : forbidden;
    // The run's bound may have been rounded up beside a large constant.
    proxy.solved.lowerBound = solved.status == Status::Optimal ? proxy.solved.energy
        : std::isfinite(solved.lowerBound) ? frame.valueOf(Sum(std::nextafter(solved.lowerBound, -forbidden)))
                                           : solved.lowerBound;
    return proxy;
}

Explanation Proxy::inModelsTerms(Explanation explanation) const
{
    const auto scale = [this](std::vector<double>& values) {
        for (double& value : values)
            value *= frame.unit;
    };
    for (double* bound : {&explanation.dualBound, &explanation.lpValue, &explanation.lpPointCost,
                          &explanation.frustration.tightenedBound})
        *bound = frame.energyOf(*bound).value();
    for (Rung& rung : explanation.ladder)
        rung.bound = frame.energyOf(rung.bound).value();
    Attribution& attribution = explanation.attribution;
    attribution.gap *= frame.unit;
    scale(attribution.nodeGaps);
    scale(attribution.margins);
    for (auto& factor : attribution.factors)
        factor.excess *= frame.unit;
    for (Region& region : explanation.regions) {
        region.gap *= frame.unit;
        region.saving *= frame.unit;
    }
    for (Overuse& overuse : explanation.overuses)
        overuse.gain *= frame.unit;
    for (Cycle& cycle : explanation.frustration.cycles) {
        cycle.gain *= frame.unit;
        scale(cycle.multipliers);
    }
    if (const auto dual = explanation.cycleDual)
        explanation.cycleDual = std::make_shared<const Dual>(
            makeDual(original, options.fixings, {}, scaled(reparametrizationOf(*dual), frame.unit), Limits()));
    return explanation;
}

} // namespace tightrope
