#pragma once

#include "core/dual/storage/dual.h"
#include "core/support/ranges.h"

#include <optional>

namespace tightrope
{

struct RoofDual {
    Labeling labeling;
    /// The nodes that have their label in every optimum. If no pair repels, the whole labeling is one.
    Flags isDecided;
};

/// Gives the dual the messages that solve its LP, by a maximum flow (Hammer, Hansen and Simeone 1984), which starts
/// from the present ones. Does nothing unless each node has at most two labels left, all factors are pairs, and none
/// forbids two of its entries. Throws Stopped at a limit, leaving the dual's bound valid.
std::optional<RoofDual> solveRoofDual(Dual& dual, const Limits& limits);

/// For each node, the labeling keeps its label or takes the other's, whichever is best as far as the LP of that choice
/// can tell (Lempitsky et al. 2010). It never gets worse. The graph has only pairs.
void fuseByFlow(const Dual& dual, const Labeling& other, Labeling& labeling, const Limits& limits);

} // namespace tightrope
