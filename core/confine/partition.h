#pragma once

#include "core/dual/ascent/sweep.h"
#include "core/support/ranges.h"

namespace tightrope
{

struct Partition {
    /// Whether each node is in B.
    Flags hard;
    /// On A, the label of least reparametrized cost.
    Labeling labels;
    /// The nodes of B that the LP leaves in doubt, or that have failed a check. The others are bystanders.
    Flags doubts = hard;
};

/// A holds the strictly arc-consistent nodes (the paper's Definition 1). A tie puts a node in B.
Partition strictPartition(const Dual& dual, const Limits& limits);

/// Flags the nodes of every factor that the labeling does not minimise to within `noise`.
Flags conflictedNodes(const Dual& dual, const Labeling& labeling, double noise);

/// Also flags those whose own cost it does not minimise. It looks only at the cliques, at `nodes` and at their tables.
Flags unprovedNodes(const Dual& dual, const Labeling& labeling, std::span<const int> nodes, double noise);

/// A cheap view of B in mid-ascent: nodes whose belief is tied, or whose best label conflicts with a neighbour's.
Flags unsettledNodes(const Dual& dual, const Beliefs& beliefs);

/// The dual bound without the terms that subproblems on B account for.
double boundOutside(const Dual& dual, const Flags& hard);

/// The nodes of a factor that fails an optimality check.
using Violation = std::vector<int>;

/// Propositions 1 and 4: the factors between A and B that the labeling does not minimise. A tie is no violation.
std::vector<Violation> boundaryViolations(const Dual& dual, const Flags& hard, const Labeling& labeling, double noise);

/// Theorem 1: the nodes of A, searched along with B, to which the search gave another label than the LP did.
std::vector<Violation> overlapViolations(const Partition& partition, const Labeling& labeling);

} // namespace tightrope
