#pragma once

#include "core/search/technique.h"

namespace tightrope
{

/// Simulated annealing, again and again from the best labeling, for longer each time and from a random temperature.
/// Each result is fused with the best labeling, so that a gain in one place is kept beside a loss in another.
std::unique_ptr<Technique> makeAnnealing(Arena& arena);

} // namespace tightrope
