#pragma once

#include "core/model/model.h"

namespace tightrope::testing
{

/// Small enough for brute force, and nearly always with a loose LP. In turn: a spin glass without and with a field,
/// a colouring, overlapping triples, many labels on few nodes, and mixed labels with forbidden and huge costs.
Model frustratedModel(std::uint64_t seed);

/// A chain of triangles with six to nine labels. Two or three of each node's labels are cheap, and want to differ from
/// the neighbours'. stripOptimum solves it with a width of 2.
Model stripWithFrustratedLabels(std::uint64_t seed);

/// A small colouring in which some nodes have a twin, whose label follows from theirs by a forbidden or a high cost.
Model modelWithTwins(std::uint64_t seed);

} // namespace tightrope::testing
