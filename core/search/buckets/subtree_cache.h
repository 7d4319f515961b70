#pragma once

#include "core/support/zeroed_array.h"

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

namespace tightrope
{

/// The least cost of a subtree, or else a bound on it.
struct SubtreeCost {
    double value;
    bool isExact;
};

/// What is known of subtrees, by their contexts. Keys are stored whole, so an answer is never another's. Where there
/// is no room, the smallest subtree is forgotten. Thread-safe.
class SubtreeCache
{
public:
    static constexpr int vertexBits = 14;
    static constexpr double maxContexts = std::uint64_t{1} << (64 - vertexBits);

    /// Vertices are numbered from the largest subtree down.
    static std::uint64_t keyOf(int vertex, std::uint64_t context)
    {
        return context << vertexBits | static_cast<std::uint64_t>(vertex);
    }

    SubtreeCache(double bytes, bool isShared);

    std::optional<SubtreeCost> find(std::uint64_t key);
    void store(std::uint64_t key, SubtreeCost cost);

private:
    struct Slot {
        /// Inverted, so that zero is a free slot, and the least is the first to go.
        std::uint64_t key;
        /// Negative, or minus zero, for a mere bound.
        double value;
    };
    using Line = std::array<Slot, 4>;
    class Access;

    ZeroedArray<Line> m_lines;
    /// Empty unless it is shared.
    std::vector<std::atomic_flag> m_locks;
};

} // namespace tightrope
