#pragma once

#include <new>
#include <sys/mman.h>
#include <vector>

namespace tightrope
{

/// Aligns to cache lines, and asks for huge pages where a block is large enough: a sweep over a picture otherwise
/// spends much of its time on page faults and address translation.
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
        if (count * sizeof(Value) >= 2 * hugePage)
            madvise(block, count * sizeof(Value), MADV_HUGEPAGE);
        return static_cast<Value*>(block);
    }
    void deallocate(Value* block, std::size_t count) { ::operator delete(block, alignmentFor(count)); }
    bool operator==(const SweepAllocator&) const = default;

private:
    static constexpr std::size_t hugePage = 1 << 21;

    static std::align_val_t alignmentFor(std::size_t count)
    {
        return std::align_val_t{count * sizeof(Value) >= 2 * hugePage ? hugePage : 64};
    }
};

template <class Value>
using LargeVector = std::vector<Value, SweepAllocator<Value>>;

} // namespace tightrope
