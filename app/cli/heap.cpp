#include "app/cli/heap.h"

#include <cstdlib>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

namespace tightrope
{

void prepareHeap()
{
#ifdef __GLIBC__
    constexpr int megabyte = 1 << 20;
    constexpr int reserved = 96 * megabyte;
    constexpr int usualPadding = megabyte / 8;
    mallopt(M_MMAP_THRESHOLD, 8 * megabyte);
    mallopt(M_TRIM_THRESHOLD, reserved + 8 * megabyte);
    char* start = static_cast<char*>(sbrk(0));
    // A block larger than what the heap has left makes it grow, by the padding too.
    mallopt(M_TOP_PAD, reserved);
    void* volatile block = std::malloc(megabyte);
    mallopt(M_TOP_PAD, usualPadding);
    madvise(start, static_cast<char*>(sbrk(0)) - start, MADV_HUGEPAGE);
    std::free(block);
#endif
}

} // namespace tightrope
