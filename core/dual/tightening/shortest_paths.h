#pragma once

#include <algorithm>
#include <vector>

namespace tightrope
{

/// The bookkeeping of Dijkstra's algorithm, for many small searches in one large graph.
class ShortestPaths
{
public:
    struct Arrival {
        int previous = -1;
        double cost = 0;
        /// What paths are compared by.
        double rank = 0;
    };

    explicit ShortestPaths(std::size_t places)
        : m_arrivals(places)
        , m_searches(places)
    {
    }

    void restart()
    {
        ++m_search;
        m_queue.clear();
    }

    bool isReached(int place) const { return m_searches[place] == m_search; }
    const Arrival& operator[](int place) const { return m_arrivals[place]; }

    /// Returns whether this is the best way there so far.
    bool reach(int place, const Arrival& arrival)
    {
        if (isReached(place) && m_arrivals[place].rank <= arrival.rank)
            return false;
        m_searches[place] = m_search;
        m_arrivals[place] = arrival;
        m_queue.emplace_back(arrival.rank, place);
        std::ranges::push_heap(m_queue, std::greater<>());
        return true;
    }

    /// The nearest place that has not had its turn; -1 if there is none.
    int next()
    {
        while (!m_queue.empty()) {
            std::ranges::pop_heap(m_queue, std::greater<>());
            const auto [rank, place] = m_queue.back();
            m_queue.pop_back();
            if (rank <= m_arrivals[place].rank)
                return place;
        }
        return -1;
    }

    /// From the place back to where its path began.
    std::vector<int> pathFrom(int place) const
    {
        std::vector<int> path;
        for (; place >= 0; place = m_arrivals[place].previous)
            path.push_back(place);
        return path;
    }

private:
    std::vector<Arrival> m_arrivals;
    std::vector<int> m_searches;
    std::vector<std::pair<double, int>> m_queue;
    int m_search = 0;
};

} // namespace tightrope
