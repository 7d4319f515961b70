#include "core/confine/run_state.h"

#include "core/dual/flow/roof_dual.h"
#include "core/dual/labelings/rounding.h"
#include "core/search/constraints/constraint_relaxation.h"
#include "core/support/tuning.h"

namespace tightrope
{

bool RunState::isLedByConstraints() const
{
    return strategy.shortcuts.addCliques && leadsWithConstraints(dual);
}

void RunState::offerFused(Labeling labeling) const
{
    const Labeling best = progress.labeling();
    // A patch on which they differ may be better in one part and worse in another, and in a picture patches are large.
    if (!best.empty() && strategy.shortcuts.flow && dual.graph().hasOnlyPairs()
        && dual.nodeCount() >= tuning::pictures::minDenseNodes)
        fuseByFlow(dual, best, labeling, limits);
    // Fusing is blind to cliques and linear factors.
    if (dual.graph().members.empty() && dual.graph().linear.empty())
        fuseLabelings(dual, best, labeling);
    if (labeling != best)
        progress.offer(labeling);
}

} // namespace tightrope
