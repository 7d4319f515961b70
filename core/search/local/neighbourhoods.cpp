#include "core/search/local/neighbourhoods.h"

#include "core/dual/labelings/rounding.h"
#include "core/search/branching/branch_and_bound.h"
#include "core/support/parallel.h"
#include "core/support/random.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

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

/// Searches random regions. They grow while the searches finish, and shrink when they do not.
class Walker
{
public:
    Walker(const Arena& arena, int seed)
        : m_arena(arena)
        , m_random(seed)
    {
    }

    /// Returns the region and its new labels, if it has found better ones than those of `labeling`.
    std::optional<std::pair<Reduction, Labeling>> step(const Labeling& labeling, double budget)
    {
        const Dual& dual = m_arena.problem;
        Subproblem region = conditionOn(dual, randomRegion(dual.graph(), static_cast<int>(m_size), m_random), labeling);
        const Labeling start = region.reduction.project(labeling);
        Goal local{forbidden, m_arena.goal().slack};
        local.offer(start, region.dual.energy(start));
        const double before = local.cutoff;
        BranchAndBound search(region.dual.nodeCount(), {}, m_arena.meter, m_arena.limits);
        const bool finished = search.run(region.dual, local, budget) == forbidden;
        m_work += search.work() + cuttingWork(coveredShare() * dual.graph().work()) + dual.nodeCount();
        m_size = std::clamp(m_size * (finished ? 1.05 : 0.85), 2.0, std::max(2.0, 0.8 * dual.nodeCount()));
        if (local.energy >= before)
            return std::nullopt;
        return std::pair(std::move(region.reduction), std::move(local.labeling));
    }

    double work() const { return m_work; }
    double coveredShare() const { return m_size / m_arena.problem.nodeCount(); }

private:
    const Arena& m_arena;
    Random m_random;
    double m_size = 6;
    double m_work = 0;
};

/// One thread's part: ever larger regions of the best labeling, and for as much work small ones of a proposal.
class Polisher
{
public:
    Polisher(Arena& arena, int seed)
        : m_arena(arena)
        , m_thorough(arena, 2 * seed)
        , m_quick(arena, 2 * seed + 1)
    {
    }

    double polish(double work)
    {
        const double before = done();
        while (done() < before + work && !m_arena.isOver()) {
            const bool isQuicksTurn = m_quick.work() < m_thorough.work();
            if (isQuicksTurn && m_proposal.empty())
                m_proposal = m_arena.takeProposal();
            if (isQuicksTurn && !m_proposal.empty())
                improveProposal();
            else
                improveBest();
        }
        return done() - before;
    }

private:
    double done() const { return m_thorough.work() + m_quick.work(); }

    void improveBest()
    {
        const auto better = m_thorough.step(
            m_arena.goal().labeling,
            std::max(tuning::neighbourhoods::leastRegionWork, tuning::neighbourhoods::regionShare * m_thorough.work()));
        if (!better)
            return;
        // Another thread may have moved on elsewhere.
        Labeling labeling = m_arena.goal().labeling;
        better->first.lift(better->second, labeling);
        m_arena.offer(labeling);
    }

    void improveProposal()
    {
        m_coveredInVain += m_quick.coveredShare();
        if (const auto better = m_quick.step(m_proposal, tuning::neighbourhoods::quickRegionWork)) {
            better->first.lift(better->second, m_proposal);
            m_coveredInVain = 0;
        }
        if (m_coveredInVain < tuning::neighbourhoods::coversInVain)
            return;
        fuseLabelings(m_arena.problem, m_arena.goal().labeling, m_proposal);
        m_arena.offer(std::exchange(m_proposal, {}));
        m_coveredInVain = 0;
    }

    Arena& m_arena;
    Walker m_thorough;
    Walker m_quick;
    Labeling m_proposal;
    double m_coveredInVain = 0;
};

class NeighbourhoodSearch : public Technique
{
public:
    explicit NeighbourhoodSearch(Arena& arena)
        : m_arena(arena)
    {
        for (int thread = 0; thread < arena.threads; ++thread)
            m_polishers.emplace_back(arena, thread);
    }

    double takeTurn(double work) override
    {
        if (m_arena.energy() == forbidden || m_arena.problem.nodeCount() == 0)
            return work;
        std::atomic<double> done = 0;
        parallelFor(m_arena.threads, m_arena.threads,
                    [&](int thread) { done += m_polishers[thread].polish(work / m_arena.threads); });
        return done;
    }

private:
    Arena& m_arena;
    std::vector<Polisher> m_polishers;
};

} // namespace

std::unique_ptr<Technique> makeNeighbourhoodSearch(Arena& arena)
{
    return std::make_unique<NeighbourhoodSearch>(arena);
}

} // namespace tightrope
