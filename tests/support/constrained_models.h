#pragma once

#include "core/model/model.h"

#include <cstdint>

namespace tightrope::testing
{

enum class Constrained { Conflicts, HardSums, SoftSums, Assignment, OneHot, Mixed };
constexpr int constrainedKinds = 6;

/// The seed chooses the kind. At size 1 brute force takes a few milliseconds, and yet a linear function on all
/// variables is too wide for the paper's LP. Some have no labeling.
Model constrainedModel(std::uint64_t seed, int size = 1);

inline std::uint64_t seedOf(Constrained kind, int index)
{
    return constrainedKinds * index + static_cast<int>(kind);
}

} // namespace tightrope::testing
