#pragma once

#include "core/support/limits.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <set>

namespace tightrope
{

/// The open branches of a best-first search, which its threads take and give back. A Branch has a `bound`. Together
/// they stand for every labeling that is not ruled out, so the least bound, of those in hand too, holds for all.
template <class Branch>
class Frontier
{
public:
    Frontier() = default;
    explicit Frontier(Branch root) { add(std::move(root)); }

    /// These two are for a search on one thread, which keeps track of the branch in its hand itself.
    void add(Branch branch)
    {
        m_waiting.push_back({std::move(branch), ++m_serial});
        std::push_heap(m_waiting.begin(), m_waiting.end());
    }
    Branch pop()
    {
        std::pop_heap(m_waiting.begin(), m_waiting.end());
        Branch branch = std::move(m_waiting.back().branch);
        m_waiting.pop_back();
        return branch;
    }

    /// The branch of least bound, and of equal ones the newest, if that bound is below `ceiling`. While there is none,
    /// it waits for what other threads have in hand.
    std::optional<Branch> take(double ceiling)
    {
        std::unique_lock lock(m_mutex);
        const auto hasOne = [&] { return !m_waiting.empty() && m_waiting.front().branch.bound < ceiling; };
        m_changed.wait(lock, [&] { return hasOne() || m_inHand.empty() || m_isAbandoned; });
        if (!hasOne() || m_isAbandoned)
            return std::nullopt;
        Branch branch = pop();
        m_inHand.insert(branch.bound);
        return branch;
    }

    /// Replaces a branch that was taken with this bound by what is left of it.
    void giveBack(double takenBound, std::vector<Branch> rest)
    {
        const std::lock_guard lock(m_mutex);
        for (Branch& branch : rest) {
            branch.bound = std::max(branch.bound, takenBound);
            add(std::move(branch));
        }
        m_inHand.erase(m_inHand.find(takenBound));
        m_changed.notify_all();
    }

    /// Takes branches while `goesOn`, and gives back what `explore` returns for each. If that throws, the branch stays
    /// in hand for good, so the bound holds.
    template <class GoesOn, class Explore>
    void work(double ceiling, GoesOn goesOn, Explore explore)
    {
        try {
            for (std::optional<Branch> branch; goesOn() && (branch = take(ceiling));) {
                const double bound = branch->bound;
                giveBack(bound, explore(std::move(*branch)));
            }
        } catch (...) {
            const std::lock_guard lock(m_mutex);
            m_isAbandoned = true;
            m_changed.notify_all();
            throw;
        }
    }

    double bound() const
    {
        constexpr double none = std::numeric_limits<double>::infinity();
        const std::lock_guard lock(m_mutex);
        return std::min(m_waiting.empty() ? none : m_waiting.front().branch.bound,
                        m_inHand.empty() ? none : *m_inHand.begin());
    }

    /// Whether memory is short for more branches of this size. It says so once for each tenth that their number grows,
    /// so a search that then doubles the work between branches brings the growth to a halt.
    bool outgrows(const Limits& limits, std::size_t branchBytes)
    {
        constexpr double maxBytes = 1e9;
        const std::lock_guard lock(m_mutex);
        if (m_waiting.size() < m_nextLook)
            return false;
        m_nextLook = m_waiting.size() + m_waiting.size() / 10 + 100;
        const auto bytes = static_cast<double>(m_waiting.size() * branchBytes);
        return bytes > maxBytes || !limits.canAllocate(4 * bytes);
    }

private:
    struct Entry {
        Branch branch;
        long serial;

        bool operator<(const Entry& other) const
        {
            return branch.bound != other.branch.bound ? branch.bound > other.branch.bound : serial < other.serial;
        }
    };

    mutable std::mutex m_mutex;
    std::condition_variable m_changed;
    std::vector<Entry> m_waiting;
    std::multiset<double> m_inHand;
    long m_serial = 0;
    std::size_t m_nextLook = 0;
    bool m_isAbandoned = false;
};

} // namespace tightrope
