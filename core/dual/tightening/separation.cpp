#include "core/dual/tightening/separation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace tightrope
{
namespace
{

constexpr int maxMarksPerNode = 3;
/// Added for each edge when paths are compared, so that the shorter of two equal ones wins.
constexpr double plainToll = 1e-3;
/// Between two nodes of two labels, the toll falls to this share as the edge's preference grows. A cycle gains no more
/// than its weakest edge cares, and without this a large grid needs ten times the rounds.
constexpr double strongTollShare = 0.01;
/// Of the mean preference.
constexpr double weakPreference = 0.004;
constexpr int firstReach = 48;
constexpr double workPerArc = 12;

/// Of a table of two labels by two, for being cut or for not being cut.
double preferenceOf(const ClusterDual& dual, const ClusterDual::Table& pair)
{
    const double* beliefs = dual.beliefs.data() + pair.first;
    return std::abs(std::min(beliefs[0], beliefs[3]) - std::min(beliefs[1], beliefs[2]));
}

bool isTwoByTwo(const ClusterDual::Table& table)
{
    return table.scope.size() == 2 && table.size == 4;
}

double meanPreference(const ClusterDual& dual)
{
    double total = 0;
    int count = 0;
    for (const ClusterDual::Table& table : dual.tables) {
        total += isTwoByTwo(table) ? preferenceOf(dual, table) : 0;
        count += isTwoByTwo(table) ? 1 : 0;
    }
    return total / std::max(1, count);
}

class CycleSearch
{
public:
    CycleSearch(const ClusterDual& dual, const Weights& point, const SeparationRequest& request, double weak)
        : m_request(request)
        , m_weak(weak)
    {
        addMarks(dual, point);
        for (int table = dual.nodeCount(); table < sizeOf(dual.tables); ++table)
            if (dual.tables[table].scope.size() == 2)
                addEdges(dual, dual.tables[table], point);
        m_isCovered.resize(m_marks.size());
        m_states.resize(2 * m_marks.size());
        std::stable_sort(m_seeds.begin(), m_seeds.end(),
                         [](const Seed& a, const Seed& b) { return a.surprise > b.surprise; });
    }

    Separation run()
    {
        const std::size_t plenty = 100 + m_marks.size();
        for (long reach = firstReach; !m_seeds.empty() && m_found.work < m_request.budget; reach *= 8) {
            std::vector<Seed> open;
            for (const Seed& seed : m_seeds) {
                // A long search from a cycle that has just been found would mostly find it again.
                const bool isCovered = reach > firstReach && m_isCovered[seed.from] && m_isCovered[seed.arc.to];
                if (!isCovered && m_found.cycles.size() < plenty && m_found.work < m_request.budget
                    && !search(seed, reach))
                    open.push_back(seed);
            }
            // Longer cycles are worth their price only when short ones run out.
            if (10 * m_found.cycles.size() > open.size())
                break;
            m_seeds = std::move(open);
        }
        return std::move(m_found);
    }

private:
    struct Arc {
        int to;
        double cut;
        double toll = 0;
    };
    /// A node with one of its labels marked.
    struct Mark {
        int node;
        Label label;
        std::vector<Arc> arcs = {};
    };
    struct Seed {
        int from;
        Arc arc;
        double surprise;
    };
    /// A mark, reached over an even or an odd number of edges that want to be cut.
    struct State {
        int search = 0;
        int previous = -1;
        double cost = 0;
        double rank = 0;
    };

    void addMarks(const ClusterDual& dual, const Weights& point)
    {
        for (int node = 0; node < dual.nodeCount(); ++node) {
            m_firstMark.push_back(sizeOf(m_marks));
            const double* weights = point.data() + dual.tables[node].first;
            Labeling labels = indicesBelow(dual.labelCount(node));
            if (labels.size() == 2) {
                m_marks.push_back({node, 0});
                continue;
            }
            std::stable_sort(labels.begin(), labels.end(), [&](Label a, Label b) { return weights[a] > weights[b]; });
            if (weights[labels[1]] < wholeWeight && !m_request.includesDecided)
                continue;
            // Of just two labels with weight, one mark says all.
            const int count = weights[labels[2]] > wholeWeight ? maxMarksPerNode : m_request.includesDecided ? 2 : 1;
            for (const Label label : std::span(labels).first(count))
                m_marks.push_back({node, label});
        }
        m_firstMark.push_back(sizeOf(m_marks));
    }

    void addEdges(const ClusterDual& dual, const ClusterDual::Table& pair, const Weights& point)
    {
        const int rows = dual.labelCount(pair.scope[0]);
        const int columns = dual.labelCount(pair.scope[1]);
        const double* weights = point.data() + pair.first;
        const double toll = isTwoByTwo(pair) && m_weak > 0
            ? 2 * plainToll * (strongTollShare + m_weak / (m_weak + preferenceOf(dual, pair)))
            : plainToll;
        const auto isChosen = [this](int mark) {
            return m_request.labeling[m_marks[mark].node] == m_marks[mark].label;
        };
        for (int from = m_firstMark[pair.scope[0]]; from < m_firstMark[pair.scope[0] + 1]; ++from) {
            for (int to = m_firstMark[pair.scope[1]]; to < m_firstMark[pair.scope[1] + 1]; ++to) {
                const int first = m_marks[from].label * columns;
                double cut = std::accumulate(weights + first, weights + first + columns,
                                             -2 * weights[first + m_marks[to].label]);
                for (int entry = m_marks[to].label; entry < rows * columns; entry += columns)
                    cut += weights[entry];
                cut = std::clamp(cut, 0.0, 1.0);
                m_found.work += rows + columns + 4 * workPerArc;
                if (std::min(cut, 1 - cut) >= m_request.threshold)
                    continue;
                m_marks[from].arcs.push_back({to, cut, toll});
                m_marks[to].arcs.push_back({from, cut, toll});
                if (const double surprise = isChosen(from) != isChosen(to) ? 1 - cut : cut;
                    surprise > 1 - m_request.threshold || surprise > 0.5)
                    m_seeds.push_back({from, {to, cut}, surprise});
            }
        }
    }

    /// Dijkstra's, from one end of the seed to the other. Returns false if it gave up for its reach.
    bool search(const Seed& seed, long reach)
    {
        const double seedCost = std::min(seed.arc.cut, 1 - seed.arc.cut);
        ++m_search;
        m_queue.clear();
        visit(2 * seed.from, {m_search, -1, 0, 0});
        while (!m_queue.empty()) {
            std::ranges::pop_heap(m_queue, std::greater<>());
            const auto [rank, state] = m_queue.back();
            m_queue.pop_back();
            const State here = m_states[state];
            if (rank > here.rank)
                continue;
            if (state / 2 == seed.arc.to
                && here.cost + (state % 2 == 1 ? seed.arc.cut : 1 - seed.arc.cut) < m_request.threshold)
                return addCycle(state);
            if (--reach < 0)
                return false;
            m_found.work += workPerArc * (4 + sizeOf(m_marks[state / 2].arcs));
            for (const Arc& arc : m_marks[state / 2].arcs)
                for (const int wantsCut : {0, 1})
                    if (const double cost = wantsCut != 0 ? 1 - arc.cut : arc.cut;
                        here.cost + cost + seedCost < m_request.threshold)
                        visit(2 * arc.to + (state % 2 ^ wantsCut),
                              {m_search, state, here.cost + cost, here.rank + cost + arc.toll});
        }
        return true;
    }

    void visit(int state, const State& arrival)
    {
        if (m_states[state].search == m_search && m_states[state].rank <= arrival.rank)
            return;
        m_states[state] = arrival;
        m_queue.emplace_back(arrival.rank, state);
        std::ranges::push_heap(m_queue, std::greater<>());
    }

    /// A path that meets a mark twice, with the other parity, holds a shorter violated cycle.
    bool addCycle(int state)
    {
        std::vector<int> path;
        for (; state >= 0; state = m_states[state].previous) {
            if (const auto twin = std::ranges::find(path, state ^ 1); twin != path.end()) {
                path.erase(path.begin(), twin);
                break;
            }
            path.push_back(state);
        }
        Cycle cycle{{}, {}, {}};
        std::vector<int> key;
        for (int index = 0; index < sizeOf(path); ++index) {
            const int next = index + 1 < sizeOf(path) ? path[index + 1] : path[0] ^ 1;
            cycle.nodes.push_back(m_marks[path[index] / 2].node);
            cycle.labels.push_back(m_marks[path[index] / 2].label);
            cycle.wantsCut.push_back(static_cast<char>((path[index] ^ next) & 1));
            key.push_back(path[index] / 2);
        }
        for (const int mark : key)
            m_isCovered[mark] = true;
        std::sort(key.begin(), key.end());
        if (path.size() > 2 && m_known.insert(std::move(key)).second)
            m_found.cycles.push_back(std::move(cycle));
        return true;
    }

    const SeparationRequest& m_request;
    double m_weak;
    std::vector<Mark> m_marks;
    Flags m_isCovered;
    std::vector<int> m_firstMark;
    std::vector<Seed> m_seeds;
    std::vector<State> m_states;
    std::vector<std::pair<double, int>> m_queue;
    int m_search = 0;
    std::set<std::vector<int>> m_known;
    Separation m_found;
};

} // namespace

Separation findViolatedCycles(const ClusterDual& dual, const Weights& point, const SeparationRequest& request)
{
    const double weak = weakPreference * meanPreference(dual);
    Separation found = CycleSearch(dual, point, request, weak).run();
    // Cheap tolls lead a search far afield, so it may use up its budget where a short cycle is near.
    if (found.cycles.empty() && weak > 0) {
        const double wasted = found.work;
        found = CycleSearch(dual, point, request, 0).run();
        found.work += wasted;
    }
    return found;
}

} // namespace tightrope
