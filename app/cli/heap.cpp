#include "app/cli/heap.h"

#include "core/support/limits.h"

#include <algorithm>
#include <cstdlib>
#include <malloc.h>
#include <new>
#include <sys/mman.h>
#include <unistd.h>

namespace tightrope
{

namespace
{

constexpr double bytesPerMegabyte = 1 << 20;
constexpr std::size_t largeBlock = 1 << 19;
/// The program needs about this much to read a small model and print an answer, whatever the limit.
constexpr double lowestCeiling = 24;

std::atomic<double> ceiling = 0;
std::atomic<bool> hasRefused = false;

bool fits(std::size_t bytes)
{
    const auto hasRoom = [bytes] { return residentBytes() + static_cast<double>(bytes) <= 0.95 * ceiling; };
    if (ceiling == 0 || hasRoom())
        return true;
    returnFreedMemory();
    return hasRoom();
}

[[maybe_unused]] void* allocate(std::size_t bytes, std::size_t alignment)
{
    if (bytes >= largeBlock && !fits(bytes)) {
        hasRefused = true;
        throw std::bad_alloc();
    }
    void* block = nullptr;
    if (alignment == 0 ? !(block = std::malloc(bytes > 0 ? bytes : 1))
                       : posix_memalign(&block, std::max(alignment, sizeof block), bytes) != 0)
        throw std::bad_alloc();
    return block;
}

} // namespace

HeapCeiling::HeapCeiling(double megabytes)
{
    ceiling = megabytes > 0 ? std::max(megabytes, lowestCeiling) * bytesPerMegabyte : 0;
    hasRefused = false;
}

HeapCeiling::~HeapCeiling()
{
    ceiling = 0;
}

bool HeapCeiling::isReached()
{
    return ceiling > 0 && (hasRefused || !fits(0));
}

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

// The sanitizers replace these themselves. The standard library's `delete` frees what they return.
#ifndef TIGHTROPE_SANITIZED
void* operator new(std::size_t bytes)
{
    return tightrope::allocate(bytes, 0);
}

void* operator new(std::size_t bytes, std::align_val_t alignment)
{
    return tightrope::allocate(bytes, static_cast<std::size_t>(alignment));
}
#endif
