#include "core/search/branching/best_first.h"

#include "core/support/parallel.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

namespace tightrope
{

BestFirst::BestFirst(Arena& arena)
    : m_arena(arena)
    , m_searches(arena.threads, BranchAndBound(arena.problem.nodeCount(), arena.settings, arena.meter, arena.limits))
    , m_frontier({arena.problem.bound()})
    , m_scale(arena.settings.bestFirst ? arena.settings.scale : forbidden)
    , m_diveWork(m_scale * tuning::branching::diveIterations * pruningIterationWork(arena.problem.graph().work() + 1e4))
{
}

double BestFirst::firstDiveWork() const
{
    return m_scale
        * (tuning::branching::firstDiveExtra + tuning::branching::firstDiveIterations * m_arena.problem.graph().work());
}

double BestFirst::begin(double budget)
{
    const double work = firstDiveWork();
    Goal goal = m_arena.goalToImprove();
    goal.onBound = [this](double bound) { m_arena.raise(bound); };
    BranchAndBound& search = m_searches.front();
    const double rootBound = m_arena.problem.bound();
    if (m_frontier.take(forbidden))
        m_frontier.giveBack(
            rootBound, search.dive(m_arena.problem, goal, work, std::min(budget, tuning::branching::overtime * work)));
    m_arena.raise(bound());
    return search.work();
}

std::vector<OpenBranch> BestFirst::dive(BranchAndBound& search, const OpenBranch& branch) const
{
    Dual dual = *m_root;
    branch.restrict(dual);
    Goal goal = m_arena.goalToImprove();
    std::vector<OpenBranch> rest =
        search.dive(std::move(dual), goal, m_diveWork, tuning::branching::overtime * branch.patience * m_diveWork);
    if (rest.size() == 1)
        rest.front().patience = 4 * branch.patience;
    return rest;
}

double BestFirst::takeTurn(double work)
{
    std::atomic<double> done = 0;
    if (!m_root)
        m_root = m_arena.settled();
    // Longer dives leave fewer branches.
    if (m_frontier.outgrows(m_arena.limits, 2 * sizeof(OpenBranch) + m_root->graph().unarySize() / 8))
        m_diveWork *= 2;
    parallelFor(m_arena.threads, m_arena.threads, [&](int thread) {
        BranchAndBound& search = m_searches[thread];
        m_frontier.work(
            m_arena.cutoff(), [&] { return done < work && !m_arena.isOver(); },
            [&](const OpenBranch& branch) {
                const double before = search.work();
                std::vector<OpenBranch> rest = dive(search, branch);
                done += search.work() - before + m_root->graph().work();
                return rest;
            });
    });
    m_arena.raise(bound());
    return done;
}

} // namespace tightrope
