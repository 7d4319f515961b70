#pragma once

#include "core/dual/tightening/cluster_dual.h"

#include <array>

// A fractional labeling of a ClusterDual: a weight for each entry of each table. The simplex method gives one, and
// message passing a guess at one. It shows where the relaxation is in doubt, what to round to, and where to branch.
namespace tightrope
{

using Weights = std::vector<double>;

/// A weight within this of 0 or 1 is whole.
constexpr double wholeWeight = 1e-6;

/// Follows the surest edges from the surest nodes. A symmetric model has half of each label everywhere, and only its
/// edges say anything.
Labeling roundPoint(const ClusterDual& dual, const Weights& point);

/// The nodes of each table that the point does not decide. In a symmetric model a table is decided once it is cut or
/// not, as it is by the rounded labeling.
Flags doubtsOf(const ClusterDual& dual, const Weights& point, const Labeling& rounded, bool isSymmetric);
/// For a point that is only a guess: the nodes of each table and cycle on which the labeling pays more than `excess`
/// above the least.
Flags conflictsOf(const ClusterDual& dual, const Labeling& labeling, double excess);

/// The entries of one table, in two sets. Each branch rules one of them out, the first branch the lighter.
using Branches = std::array<std::vector<int>, 2>;
/// Empty sets if the point is whole. In a symmetric model they decide whether an edge is cut, and else a node's label.
Branches chooseBranches(const ClusterDual& dual, const Weights& point, bool isSymmetric, double cap);

} // namespace tightrope
