#include "core/dual/tightening/long_cycles.h"

#include "core/dual/tightening/shortest_paths.h"
#include "core/support/disjoint_sets.h"
#include "core/support/tuning.h"

namespace tightrope
{
namespace
{

class IslandSearch
{
public:
    explicit IslandSearch(MarkGraph& graph)
        : m_graph(graph)
        , m_tree(graph.marks.size())
        , m_crossing(graph.marks.size())
        , m_parities(graph.marks.size())
        , m_isDone(graph.marks.size())
    {
    }

    void run()
    {
        for (const std::vector<int>& island : islands()) {
            if (!m_graph.wantsMore())
                return;
            for (const Closure& closure : closures(growTree(island)))
                if (m_graph.wantsMore() && !(m_graph.isCovered[closure.from] && m_graph.isCovered[closure.to]))
                    close(closure);
            for (const int mark : island)
                m_isDone[mark] = true;
        }
    }

private:
    /// An edge that closes a violated cycle with the tree's paths to its ends.
    struct Closure {
        double rank;
        int from;
        int to;
    };

    bool isFree(int from, const MarkGraph::Arc& arc) const
    {
        return arc.cost(m_graph.isChosen(from) ^ m_graph.isChosen(arc.to)) < tuning::cycles::negligibleCost;
    }

    const std::vector<MarkGraph::Arc>& arcsOf(int mark)
    {
        m_graph.found.work += MarkGraph::workPerArc * (4 + sizeOf(m_graph.marks[mark].arcs));
        return m_graph.marks[mark].arcs;
    }

    /// The largest first.
    std::vector<std::vector<int>> islands()
    {
        const int count = sizeOf(m_graph.marks);
        DisjointSets sets(count);
        for (int mark = 0; mark < count; ++mark)
            for (const MarkGraph::Arc& arc : arcsOf(mark))
                if (isFree(mark, arc))
                    sets.join(mark, arc.to);
        std::vector<std::vector<int>> islands(count);
        for (int mark = 0; mark < count; ++mark)
            islands[sets.find(mark)].push_back(mark);
        std::erase(islands, std::vector<int>());
        std::ranges::stable_sort(islands, std::greater<>(), &std::vector<int>::size);
        return islands;
    }

    /// Returns the marks reached. No mark of a cycle is further from the island than half the cycle's cost.
    std::vector<int> growTree(const std::vector<int>& island)
    {
        m_tree.restart();
        for (const int mark : island) {
            m_tree.reach(mark, {});
            m_parities[mark] = m_graph.isChosen(mark);
        }
        std::vector<int> reached;
        for (int mark = m_tree.next(); mark >= 0; mark = m_tree.next()) {
            reached.push_back(mark);
            const ShortestPaths::Arrival here = m_tree[mark];
            for (const MarkGraph::Arc& arc : arcsOf(mark)) {
                const int wantsCut = arc.cut > 0.5 ? 1 : 0;
                const double cost = arc.cost(wantsCut);
                if (!m_isDone[arc.to] && 2 * (here.cost + cost) < m_graph.threshold()
                    && m_tree.reach(arc.to,
                                    {mark, here.cost + cost, here.rank + cost + tuning::cycles::tollShare * arc.toll}))
                    m_parities[arc.to] = m_parities[mark] ^ wantsCut;
            }
        }
        return reached;
    }

    /// The most violated first.
    std::vector<Closure> closures(const std::vector<int>& reached)
    {
        std::vector<Closure> closures;
        for (const int mark : reached) {
            for (const MarkGraph::Arc& arc : arcsOf(mark)) {
                if (arc.to < mark || !m_tree.isReached(arc.to))
                    continue;
                const double cost = arc.cost(m_parities[mark] ^ m_parities[arc.to] ^ 1);
                if (m_tree[mark].cost + cost + m_tree[arc.to].cost < m_graph.threshold())
                    closures.push_back(
                        {m_tree[mark].rank + cost + tuning::cycles::tollShare * arc.toll + m_tree[arc.to].rank, mark,
                         arc.to});
            }
        }
        std::ranges::stable_sort(closures, {}, &Closure::rank);
        return closures;
    }

    /// The marks of the island between these two, with both.
    std::vector<int> cross(int from, int to)
    {
        m_crossing.restart();
        m_crossing.reach(to, {});
        for (int mark = m_crossing.next(); mark != from; mark = m_crossing.next())
            for (const MarkGraph::Arc& arc : arcsOf(mark))
                if (isFree(mark, arc))
                    m_crossing.reach(arc.to, {mark, 0, m_crossing[mark].rank + arc.toll});
        return m_crossing.pathFrom(from);
    }

    void close(const Closure& closure)
    {
        std::vector<int> out = m_tree.pathFrom(closure.from);
        std::vector<int> back = m_tree.pathFrom(closure.to);
        while (out.size() > 1 && back.size() > 1 && out[out.size() - 2] == back[back.size() - 2]) {
            out.pop_back();
            back.pop_back();
        }
        if (out.back() != back.back()) {
            const std::vector<int> crossing = cross(out.back(), back.back());
            out.insert(out.end(), crossing.begin() + 1, crossing.end());
        }
        out.insert(out.end(), back.rbegin() + 1, back.rend());
        for (int& mark : out)
            mark = 2 * mark + m_parities[mark];
        m_graph.addCycle(out);
    }

    MarkGraph& m_graph;
    ShortestPaths m_tree;
    ShortestPaths m_crossing;
    /// Of the tree's path to each mark.
    std::vector<int> m_parities;
    Flags m_isDone;
};

} // namespace

void findLongCycles(MarkGraph& graph)
{
    IslandSearch(graph).run();
}

} // namespace tightrope
