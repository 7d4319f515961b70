#pragma once

#include "core/support/large_vector.h"

#include <algorithm>
#include <memory>

namespace tightrope
{

/// Memory for tables. What it has handed out never moves, so growing copies nothing, and the tables of a subproblem
/// can point into its parent's store.
class TableStore
{
public:
    /// Zeroed.
    double* takeValues(std::size_t count) { return take(m_values, count); }
    int* takeIndices(std::size_t count) { return take(m_indices, count); }

    /// Keeps the other's tables alive for as long as its own.
    void borrow(const std::shared_ptr<const TableStore>& lender)
    {
        if (std::ranges::find(m_lenders, lender) == m_lenders.end())
            m_lenders.push_back(lender);
    }

private:
    template <class Value>
    static Value* take(std::vector<LargeVector<Value>>& blocks, std::size_t count)
    {
        constexpr std::size_t smallestBlock = 512;
        constexpr std::size_t largestBlock = 1 << 19;
        if (blocks.empty() || blocks.back().size() + count > blocks.back().capacity()) {
            const std::size_t usual =
                blocks.empty() ? smallestBlock : std::min(2 * blocks.back().capacity(), largestBlock);
            blocks.emplace_back().reserve(std::max(count, usual));
        }
        LargeVector<Value>& block = blocks.back();
        block.resize(block.size() + count);
        return block.data() + block.size() - count;
    }

    std::vector<LargeVector<double>> m_values;
    std::vector<LargeVector<int>> m_indices;
    std::vector<std::shared_ptr<const TableStore>> m_lenders;
};

} // namespace tightrope
