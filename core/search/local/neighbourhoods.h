#pragma once

#include "core/search/technique.h"

namespace tightrope
{

/// Solves one random neighbourhood of the best labeling after another, with the other nodes held.
std::unique_ptr<Technique> makeNeighbourhoodSearch(Arena& arena);

} // namespace tightrope
