#include "core/confine/run_state.h"

#include "core/dual/labelings/rounding.h"
#include "core/search/constraints/constraint_relaxation.h"

namespace tightrope
{

bool RunState::isLedByConstraints() const
{
    return strategy.shortcuts.addCliques && leadsWithConstraints(dual);
}

void RunState::offerFused(Labeling labeling) const
{
    const Labeling best = progress.labeling();
    // Fusing is blind to cliques and linear factors.
    if (dual.graph().members.empty() && dual.graph().linear.empty())
        fuseLabelings(dual, best, labeling);
    if (labeling != best)
        progress.offer(labeling);
}

} // namespace tightrope
