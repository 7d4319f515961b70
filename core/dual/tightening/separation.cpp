#include "core/dual/tightening/separation.h"

#include "core/dual/tightening/long_cycles.h"
#include "core/dual/tightening/shortest_paths.h"
#include "core/support/tuning.h"

namespace tightrope
{
namespace
{

class SeedSearch
{
public:
    explicit SeedSearch(MarkGraph& graph)
        : m_graph(graph)
        , m_paths(2 * graph.marks.size())
    {
    }

    /// Returns whether longer cycles are worth their price, which is when short ones run out.
    bool run()
    {
        std::vector<MarkGraph::Seed> seeds = m_graph.seeds;
        for (int reach = tuning::cycles::firstReach; reach <= tuning::cycles::lastReach; reach *= 8) {
            std::erase_if(seeds, [&](const MarkGraph::Seed& seed) {
                // A long search from a cycle that has just been found would mostly find it again.
                const bool isCovered = reach > tuning::cycles::firstReach && m_graph.isCovered[seed.from]
                    && m_graph.isCovered[seed.arc.to];
                return isCovered || !m_graph.wantsMore() || search(seed, reach);
            });
            if (10 * m_graph.found.cycles.size() > seeds.size())
                return false;
        }
        return true;
    }

private:
    /// From one end of the seed to the other. Returns false if it gave up for its reach.
    bool search(const MarkGraph::Seed& seed, int reach)
    {
        const double seedCost = std::min(seed.arc.cut, 1 - seed.arc.cut);
        m_paths.restart();
        m_paths.reach(2 * seed.from, {});
        for (int state = m_paths.next(); state >= 0; state = m_paths.next()) {
            const ShortestPaths::Arrival here = m_paths[state];
            if (state / 2 == seed.arc.to && here.cost + seed.arc.cost(1 - state % 2) < m_graph.threshold()) {
                addCycle(state);
                return true;
            }
            if (--reach < 0)
                return false;
            const auto& arcs = m_graph.marks[state / 2].arcs;
            m_graph.found.work += MarkGraph::workPerArc * (4 + sizeOf(arcs));
            for (const MarkGraph::Arc& arc : arcs)
                for (const int wantsCut : {0, 1})
                    if (const double cost = arc.cost(wantsCut); here.cost + cost + seedCost < m_graph.threshold())
                        m_paths.reach(2 * arc.to + (state % 2 ^ wantsCut),
                                      {state, here.cost + cost, here.rank + cost + arc.toll});
        }
        return true;
    }

    /// A path that meets a mark twice, with the other parity, holds a shorter violated cycle.
    void addCycle(int last)
    {
        std::vector<int> path;
        for (const int state : m_paths.pathFrom(last)) {
            if (const auto twin = std::ranges::find(path, state ^ 1); twin != path.end()) {
                path.erase(path.begin(), twin);
                break;
            }
            path.push_back(state);
        }
        m_graph.addCycle(path);
    }

    MarkGraph& m_graph;
    ShortestPaths m_paths;
};

} // namespace

Separation findViolatedCycles(const ClusterDual& dual, const Weights& point, const SeparationRequest& request)
{
    MarkGraph graph(dual, point, request);
    if (SeedSearch(graph).run())
        findLongCycles(graph);
    return std::move(graph.found);
}

} // namespace tightrope
