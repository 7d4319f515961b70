#pragma once

namespace tightrope
{

/// Has the start of the heap backed by huge pages, and kept once it is freed. Page faults otherwise take up to half of
/// a short run. Call it first; where the system does not offer this, nothing changes.
void prepareHeap();

/// While one exists, `new` refuses a large block that would take the process past a limit. Limits polls for the many
/// small blocks, but a single large one could overshoot between two polls.
class HeapCeiling
{
public:
    /// Zero sets none.
    explicit HeapCeiling(double megabytes);
    ~HeapCeiling();
    HeapCeiling(const HeapCeiling&) = delete;
    HeapCeiling& operator=(const HeapCeiling&) = delete;

    /// Whether there is one, and it has refused a block or is nearly reached.
    static bool isReached();
};

} // namespace tightrope
