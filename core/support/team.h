#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <thread>
#include <vector>

namespace tightrope
{

/// Threads that stand by for loops too short to start a thread for. They keep their cores busy for as long as the team
/// lives. Only one thread may hand it loops.
class Team
{
public:
    /// The caller is one of them.
    explicit Team(int threads);

    /// Calls body(begin, end) on ranges that cover 0 to `count`, side by side if the whole takes this much `work`. The
    /// body must not throw.
    template <class Body>
    void split(std::size_t count, std::size_t work, const Body& body)
    {
        if (m_helpers.empty() || work < leastSharedWork)
            body(0, count);
        else
            share(count, std::cref(body));
    }

private:
    using Loop = std::function<void(std::size_t, std::size_t)>;
    static constexpr std::size_t leastSharedWork = 8192;

    void share(std::size_t count, const Loop& loop);
    bool takePiece();

    const Loop* m_loop = nullptr;
    std::size_t m_count = 0;
    std::size_t m_pieces = 1;
    std::atomic<std::size_t> m_untaken = 0;
    std::atomic<std::size_t> m_unfinished = 0;
    /// Last, so that they end first.
    std::vector<std::jthread> m_helpers;
};

} // namespace tightrope
