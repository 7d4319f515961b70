#pragma once

#include <cstddef>
#include <new>
#include <sys/mman.h>

namespace tightrope
{

/// Values whose bytes are all zero at first. The system clears each page when it is first used, so threads share that
/// work.
template <class Value>
class ZeroedArray
{
public:
    explicit ZeroedArray(std::size_t size)
        : m_size(size)
        , m_block(mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))
    {
        if (m_block == MAP_FAILED)
            throw std::bad_alloc();
        madvise(m_block, bytes(), MADV_HUGEPAGE);
    }
    ZeroedArray(const ZeroedArray&) = delete;
    ZeroedArray& operator=(const ZeroedArray&) = delete;
    ~ZeroedArray() { munmap(m_block, bytes()); }

    std::size_t size() const { return m_size; }
    Value* data() { return static_cast<Value*>(m_block); }
    const Value* data() const { return static_cast<const Value*>(m_block); }

private:
    /// The system maps no empty block.
    std::size_t bytes() const { return m_size * sizeof(Value) + 1; }

    std::size_t m_size;
    void* m_block;
};

} // namespace tightrope
