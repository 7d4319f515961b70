#pragma once

#include "core/search/technique.h"

namespace tightrope
{

/// For problems that fall apart once some nodes are fixed. It builds mini-bucket tables, and searches their pseudo-tree
/// below a rising ceiling, so that each pass proves a higher bound. When that is not foreseen to end soon, it
/// starts again with larger ones. `scale` multiplies the size of the first, and of the pieces of work.
std::unique_ptr<Technique> makeBucketSearch(Arena& arena);

} // namespace tightrope
