#pragma once

#include "core/dual/tightening/cluster_dual.h"

namespace tightrope
{

/// A set of the node's labels that is worth marking together, sorted; empty if there is none. A cycle may be frustrated
/// between sets, such as even and odd labels, while the LP evades any cycle on single labels by moving its weight.
///
/// Two labels go together if a chain of cheap entries in one of the node's tables leads from one to the other (Sontag,
/// Choe and Li 2012). The set holds the heaviest label, and is clearly cut off from another label that has weight.
/// `ranked` has the node's labels by falling weight.
Labeling labelsThatGoTogether(const ClusterDual& dual, int node, const Labeling& ranked, const double* weights,
                              double& work);

} // namespace tightrope
