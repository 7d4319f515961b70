#pragma once

#include <memory>
#include <new>
#include <sys/mman.h>
#include <vector>

namespace tightrope
{

constexpr std::size_t hugePage = 1 << 21;

/// Where a block is large enough. A sweep over a picture otherwise spends much of its time on page faults and address
/// translation.
inline void askForHugePages(void* block, std::size_t bytes)
{
    if (bytes >= 2 * hugePage && std::align(hugePage, hugePage, block, bytes))
        madvise(block, bytes, MADV_HUGEPAGE);
}

/// Aligns to cache lines, and asks for huge pages.
template <class Value>
struct SweepAllocator {
    using value_type = Value;

    SweepAllocator() = default;
    template <class Other>
    SweepAllocator(const SweepAllocator<Other>& /*other*/)
    {
    }

    Value* allocate(std::size_t count)
    {
        void* block = ::operator new(count * sizeof(Value), alignmentFor(count));
        askForHugePages(block, count * sizeof(Value));
        return static_cast<Value*>(block);
    }
    void deallocate(Value* block, std::size_t count) { ::operator delete(block, alignmentFor(count)); }
    bool operator==(const SweepAllocator&) const = default;

private:
    static std::align_val_t alignmentFor(std::size_t count)
    {
        return std::align_val_t{count * sizeof(Value) >= 2 * hugePage ? hugePage : 64};
    }
};

template <class Value>
using LargeVector = std::vector<Value, SweepAllocator<Value>>;

} // namespace tightrope
