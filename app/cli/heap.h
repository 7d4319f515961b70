#pragma once

namespace tightrope
{

/// Has the start of the heap backed by huge pages, and kept once it is freed. Page faults otherwise take up to half of
/// a short run. Call it first; where the system does not offer this, nothing changes.
void prepareHeap();

} // namespace tightrope
