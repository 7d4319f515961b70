#pragma once

#include "core/dual/tightening/point.h"
#include "core/support/limits.h"

// Finding cycles that a point violates. Each edge is cut with some weight z. Going along an edge costs z if it is to
// want "uncut", and 1 - z if it is to want "cut". A cycle with an odd number of the second kind must cost at least 1,
// so a cheaper one is a shortest path from a node to its own copy in a doubled graph (Barahona and Mahjoub 1986). With
// more labels there is a node for each label in doubt (Sontag and Jaakkola 2007).
//
// A violated cycle has an edge on which the point differs from any given labeling, so searches start only from those
// edges. They are kept near their start, since short cycles are the cheap ones to add; `long_cycles.h` finds the rest.
namespace tightrope
{

struct SeparationRequest {
    /// A rounding of the point.
    const Labeling& labeling;
    /// A cycle must cost less than this, which is at most 1.
    double threshold;
    /// Whether to look at the second best label of a node that the point decides.
    bool includesDecided;
    double budget;
    /// The search ends early at a limit.
    const Limits& limits;
};

struct Separation {
    std::vector<Cycle> cycles;
    double work = 0;
};

Separation findViolatedCycles(const ClusterDual& dual, const Weights& point, const SeparationRequest& request);

} // namespace tightrope
