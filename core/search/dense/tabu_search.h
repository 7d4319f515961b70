#pragma once

#include "core/search/technique.h"

namespace tightrope
{

/// Tabu walks from the best labeling with a random part of it drawn anew. Null unless the problem is a dense cut or a
/// dense matching, on which annealing's single moves do worst.
std::unique_ptr<Technique> makeTabuSearch(Arena& arena);

} // namespace tightrope
