#pragma once

#include "core/dual/tightening/mark_graph.h"

namespace tightrope
{

/// Finds a violated cycle if there is any, however long, and usually many. Marks that are joined by edges on which the
/// point agrees with the labeling form an *island*, which a path crosses for nothing. One tree of shortest paths from a
/// whole island closes all the cycles through it, and the island is then left out.
void findLongCycles(MarkGraph& graph);

} // namespace tightrope
