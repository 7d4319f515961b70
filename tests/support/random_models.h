#pragma once

#include "core/model/model.h"
#include "core/support/random.h"

namespace tightrope::testing
{

/// Up to eight variables, with every awkward feature in turn: ties, forbidden entries, huge beside tiny costs,
/// one-label and isolated variables, arity 0 to 4, repeated and unsorted scopes, no labeling at all, shared
/// costs under negative, zero and huge weights, and constraints.
Model awkwardModel(std::uint64_t seed);

/// Pairwise with costs in general position, so that the optimum is unique.
Model genericModel(std::uint64_t seed, int variables, int labels, double density);

/// Six variables, with so many costs of 1e9 to 2e28 that the optimum often has to pay one.
Model modelWithHugeCosts(std::uint64_t seed);
/// A matching small enough for brute force, in which points compete.
Model smallMatching(std::uint64_t seed);

/// A strip of `width` by `length` nodes, row by row: too large for brute force, but not for stripOptimum.
Model stripModel(std::uint64_t seed, int width, int length, int labels);

/// The same shape with four labels and costs up to 2, except that some pairs cost `huge`; label 0 never does.
Model gridWithHugeCosts(std::uint64_t seed, int width, int length, double huge, bool asBands);

/// Of any kind, on up to four variables. The model needs at least one.
Constraint randomConstraint(const Model& model, Random& random);

Labeling randomLabeling(const Model& model, Random& random);

} // namespace tightrope::testing
