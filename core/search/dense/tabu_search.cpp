#include "core/search/dense/tabu_search.h"

#include "core/dual/storage/subproblem.h"
#include "core/search/dense/tabu_walk.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/tuning.h"

namespace tightrope
{
namespace
{

double squaredChoices(const Graph& graph)
{
    return std::pow(std::accumulate(graph.labelCounts.begin(), graph.labelCounts.end(), 0.0), 2);
}

class TabuSearch : public Technique
{
public:
    explicit TabuSearch(Arena& arena)
        : m_arena(arena)
    {
    }

    double takeTurn(double work) override
    {
        if (!m_problem) {
            const double done = leastTurn();
            prepare();
            return done;
        }
        std::atomic<double> done = 0;
        parallelFor(m_arena.threads, m_arena.threads, [&](int thread) {
            while (done < work && !m_arena.isOver())
                done += run(m_walkers[thread]);
        });
        return done;
    }

    double leastTurn() const override
    {
        return m_problem ? 0 : tuning::dense::workPerEntry * squaredChoices(m_arena.problem.graph());
    }
    bool hasRetired() const override { return m_problem && m_problem->nodeCount() == 0; }

private:
    struct Walker {
        TabuWalk walk;
        Random random;
        int stepsLeft = 0;
        double tenure = 0;
    };

    void prepare()
    {
        Subproblem alive = cutOut(m_arena.problem, indicesBelow(m_arena.problem.nodeCount()));
        m_problem.emplace(alive.dual, forbidden);
        m_reduction = std::move(alive.reduction);
        for (int thread = 0; thread < m_arena.threads; ++thread)
            m_walkers.push_back({TabuWalk(*m_problem, thread), Random(thread)});
    }

    void restart(Walker& walker) const
    {
        const Labeling best = m_reduction.project(m_arena.goal().labeling);
        const double kept = walker.random.uniform(0, tuning::tabu::mostKept);
        std::vector<double> weights(m_problem->choiceCount());
        for (double& weight : weights)
            weight = walker.random.uniform();
        for (int node = 0; node < sizeOf(best); ++node)
            weights[m_problem->choicesOf(node).begin + best[node]] += walker.random.chance(kept) ? 1 : 0;
        walker.stepsLeft = walker.walk.start(weights) ? tuning::tabu::stepsPerNode * m_problem->nodeCount() : 0;
        walker.tenure = tuning::tabu::leastTenure * std::pow(tuning::tabu::tenureRange, walker.random.uniform());
    }

    double run(Walker& walker) const
    {
        const double before = walker.walk.work();
        if (walker.stepsLeft <= 0)
            restart(walker);
        if (walker.stepsLeft > 0) {
            walker.walk.walk(m_problem->nodeCount(), walker.tenure);
            if ((walker.stepsLeft -= m_problem->nodeCount()) <= 0)
                m_arena.offer(m_reduction, walker.walk.best());
        }
        m_arena.meter.add(walker.walk.work() - before);
        return walker.walk.work() - before;
    }

    Arena& m_arena;
    Reduction m_reduction;
    std::optional<DenseProblem> m_problem;
    std::vector<Walker> m_walkers;
};

} // namespace

std::unique_ptr<Technique> makeTabuSearch(Arena& arena)
{
    const Graph& graph = arena.problem.graph();
    const double entries = squaredChoices(graph);
    const bool suits = isDense(graph) && (graph.cliqueCount() > 0 || std::ranges::max(graph.labelCounts) == 2)
        && entries <= std::pow(tuning::dense::maxChoices, 2) && arena.limits.canAllocate(20 * entries);
    return suits ? std::make_unique<TabuSearch>(arena) : nullptr;
}

} // namespace tightrope
