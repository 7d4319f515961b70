#include "core/support/team.h"

#include <algorithm>
#include <system_error>

namespace tightrope
{

Team::Team(int threads)
{
    // More would only wait for the memory.
    constexpr int mostThreads = 8;
    try {
        while (static_cast<int>(m_helpers.size()) + 1 < std::min(threads, mostThreads))
            m_helpers.emplace_back([this](const std::stop_token& stop) {
                while (!stop.stop_requested())
                    if (!takePiece())
                        std::this_thread::yield();
            });
    } catch (const std::system_error&) {
        // No more threads to be had: those that run do all the work.
    }
    m_pieces += m_helpers.size();
}

void Team::share(std::size_t count, const Loop& loop)
{
    m_loop = &loop;
    m_count = count;
    m_unfinished = m_pieces;
    m_untaken = m_pieces;
    // The caller takes what a helper is late for.
    while (m_unfinished > 0)
        if (!takePiece())
            std::this_thread::yield();
}

bool Team::takePiece()
{
    std::size_t piece = m_untaken;
    if (piece == 0)
        return false;
    if (m_untaken.compare_exchange_strong(piece, piece - 1)) {
        (*m_loop)(m_count * (piece - 1) / m_pieces, m_count * piece / m_pieces);
        --m_unfinished;
    }
    return true;
}

} // namespace tightrope
