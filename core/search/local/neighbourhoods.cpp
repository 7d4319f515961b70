#include "core/search/local/neighbourhoods.h"

#include "core/search/branching/branch_and_bound.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/random.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

/// Of all the work so far, for one region.
constexpr double regionShare = 0.01;
constexpr double leastRegionWork = 1e5;

/// Grown at random from a random node, and sorted.
std::vector<int> randomRegion(const Graph& graph, int size, Random& random)
{
    Flags reached(graph.nodeCount());
    std::vector<int> frontier{random.below(graph.nodeCount())};
    reached[frontier[0]] = true;
    std::vector<int> region;
    while (sizeOf(region) < size && !frontier.empty()) {
        region.push_back(std::exchange(frontier[random.below(sizeOf(frontier))], frontier.back()));
        frontier.pop_back();
        graph.forNeighbours(region.back(), [&](int neighbour) {
            if (!std::exchange(reached[neighbour], true))
                frontier.push_back(neighbour);
        });
    }
    std::sort(region.begin(), region.end());
    return region;
}

/// One thread's part. Its region grows while the searches finish, and shrinks when they do not.
class Walker
{
public:
    Walker(Arena& arena, int seed)
        : m_arena(arena)
        , m_random(seed)
    {
    }

    double walk(double work)
    {
        const double before = m_work;
        while (m_work < before + work && !m_arena.isOver())
            searchRegion();
        return m_work - before;
    }

private:
    void searchRegion()
    {
        const Dual& dual = m_arena.problem;
        Goal best = m_arena.goal();
        const Subproblem region =
            conditionOn(dual, randomRegion(dual.graph(), static_cast<int>(m_size), m_random), best.labeling);
        const Labeling start = region.embedding.project(best.labeling);
        Goal local{forbidden, best.slack};
        local.offer(start, region.dual.energy(start));
        const double before = local.energy;
        BranchAndBound search(region.dual.nodeCount(), {}, m_arena.meter, m_arena.limits);
        const bool finished =
            search.run(region.dual, local, std::max(leastRegionWork, regionShare * m_work)) == forbidden;
        m_work += search.work() + cuttingWork(m_size * dual.graph().work() / dual.nodeCount()) + dual.nodeCount();
        m_size = std::clamp(m_size * (finished ? 1.05 : 0.85), 2.0, std::max(2.0, 0.8 * dual.nodeCount()));
        if (local.energy >= before)
            return;
        // Another thread may have moved on elsewhere.
        Labeling labeling = m_arena.goal().labeling;
        region.embedding.lift(local.labeling, labeling);
        m_arena.offer(labeling);
    }

    Arena& m_arena;
    Random m_random;
    double m_size = 6;
    double m_work = 0;
};

class NeighbourhoodSearch : public Technique
{
public:
    explicit NeighbourhoodSearch(Arena& arena)
        : m_arena(arena)
    {
        for (int thread = 0; thread < arena.threads; ++thread)
            m_walkers.emplace_back(arena, thread);
    }

    double takeTurn(double work) override
    {
        if (m_arena.goal().energy == forbidden || m_arena.problem.nodeCount() == 0)
            return work;
        std::atomic<double> done = 0;
        parallelFor(m_arena.threads, m_arena.threads,
                    [&](int thread) { done += m_walkers[thread].walk(work / m_arena.threads); });
        return done;
    }

private:
    Arena& m_arena;
    std::vector<Walker> m_walkers;
};

} // namespace

std::unique_ptr<Technique> makeNeighbourhoodSearch(Arena& arena)
{
    return std::make_unique<NeighbourhoodSearch>(arena);
}

} // namespace tightrope
