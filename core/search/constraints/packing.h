#pragma once

#include "core/search/technique.h"

namespace tightrope
{

/// Labelings for a packing problem, such as a schedule or an auction: its tables only forbid, and each node has a label
/// that clashes with nothing. It anneals by taking a label and sending all that clash with it back to theirs, so it
/// never leaves the allowed labelings. Null unless constraints lead on the problem.
std::unique_ptr<Technique> makePacking(Arena& arena);

} // namespace tightrope
