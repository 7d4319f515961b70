#include "core/search/buckets/subtree_cache.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <thread>

namespace tightrope
{
namespace
{

constexpr std::size_t lockCount = 1 << 16;

} // namespace

/// A key's line, locked for as long as this lives.
class SubtreeCache::Access
{
public:
    Access(SubtreeCache& cache, std::uint64_t key)
    {
        const std::uint64_t mixed = (key ^ key >> 31) * 0x9E3779B97F4A7C15;
        const std::size_t index = mixed >> 32 & (cache.m_lines.size() - 1);
        line = cache.m_lines.data() + index;
        if (cache.m_locks.empty())
            return;
        __builtin_prefetch(line);
        m_lock = &cache.m_locks[index % lockCount];
        while (m_lock->test_and_set(std::memory_order_acquire))
            std::this_thread::yield();
    }
    Access(const Access&) = delete;
    ~Access()
    {
        if (m_lock)
            m_lock->clear(std::memory_order_release);
    }

    Line* line;

private:
    std::atomic_flag* m_lock = nullptr;
};

SubtreeCache::SubtreeCache(double bytes, bool isShared)
    : m_lines(std::bit_floor(1 + static_cast<std::size_t>(bytes) / sizeof(Line)))
    , m_locks(isShared ? lockCount : 0)
{
}

std::optional<SubtreeCost> SubtreeCache::find(std::uint64_t key)
{
    const Access access(*this, key);
    for (const Slot& slot : *access.line)
        if (slot.key == ~key)
            return SubtreeCost{std::abs(slot.value), !std::signbit(slot.value)};
    return std::nullopt;
}

void SubtreeCache::store(std::uint64_t key, SubtreeCost cost)
{
    const Access access(*this, key);
    auto slot = std::ranges::find(*access.line, ~key, &Slot::key);
    if (slot == access.line->end())
        slot =
            std::ranges::min_element(*access.line, {}, [](const Slot& other) { return other.key % (1 << vertexBits); });
    *slot = {~key, std::copysign(cost.value, cost.isExact ? 1 : -1)};
}

} // namespace tightrope
