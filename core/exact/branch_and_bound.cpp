#include "core/exact/branch_and_bound.h"

#include "core/dual/labelings/rounding.h"
#include "core/dual/storage/structure.h"
#include "core/dual/storage/subproblem.h"
#include "core/dual/storage/to_model.h"
#include "core/support/limits.h"
#include "core/support/sum.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

/// Deeper than this, the call stack could overflow.
constexpr int maxDepth = 2000;
/// A graph this small is eliminated without a look at its dual.
constexpr double tinyWork = 2000;
constexpr double maxEliminationWork = 1e8;
/// Branching may spend this share of an elimination's known price on doing better.
constexpr double branchingShare = 0.3;
/// A problem is rebuilt once pruning would leave less than this share of its work.
constexpr double cutBelowShare = 0.6;
/// Messages are passed for as long as this many iterations like the last would close the gap.
constexpr double patience = 20;
constexpr int maxIterations = 50;

/// About what a few search nodes cost.
double cheapWork(const Dual& dual)
{
    return 30 * dual.graph().work() + 5000;
}

long aliveLabels(const Dual& dual)
{
    long labels = 0;
    for (int node = 0; node < dual.nodeCount(); ++node)
        labels += dual.aliveCount(node);
    return labels;
}

std::vector<int> originsOf(const Subproblem& part, const std::vector<int>& origins)
{
    std::vector<int> result = part.embedding.nodes;
    for (int& node : result)
        node = origins[node];
    return result;
}

} // namespace

BranchAndBound::BranchAndBound(int nodes, double budget, bool eliminate, WorkMeter& meter, const Limits& limits)
    : m_meter(meter)
    , m_limits(limits)
    , m_eliminate(eliminate)
    , m_deadline(budget)
    , m_weights(nodes, 1)
{
}

void BranchAndBound::pauseAfter(double work, std::function<bool()> pause)
{
    m_nextPause = work;
    m_pause = std::move(pause);
}

double BranchAndBound::run(Dual dual, Goal& goal)
{
    m_interrupted = false;
    m_lastDecided = -1;
    m_atRoot = true;
    return solve(dual, indicesBelow(dual.nodeCount()), goal);
}

void BranchAndBound::charge(double work)
{
    m_work += work;
    m_meter.add(work);
}

bool BranchAndBound::mustStop()
{
    if (m_work > m_nextPause && !m_interrupted) {
        m_nextPause = 3 * m_work;
        m_interrupted = m_pause();
    }
    return m_interrupted || m_work > m_deadline || m_limits.reached();
}

double BranchAndBound::solve(Dual& dual, const Origins& origins, Goal& goal)
{
    if (dual.graph().work() < tinyWork && dual.bound() < goal.cutoff)
        if (const auto plan = planWithin(dual, cheapWork(dual)))
            return branchOrEliminate(dual, origins, *plan, goal);
    return branch(dual, origins, goal, true);
}

double BranchAndBound::branch(Dual& dual, const Origins& origins, Goal& goal, bool mayEliminate)
{
    Beliefs beliefs(dual.nodeCount());
    while (true) {
        const double bound = ascend(dual, goal, beliefs);
        if (const int decided = std::exchange(m_lastDecided, -1); decided >= 0 && bound >= goal.cutoff)
            ++m_weights[decided];
        if (std::exchange(m_atRoot, false))
            m_labelsLeft = bound >= goal.cutoff ? dual.nodeCount() : aliveLabels(dual);
        if (bound >= goal.cutoff)
            return forbidden;
        if (m_depth > maxDepth)
            m_limits.reportOutOfMemory();
        if (mustStop())
            return bound;
        const int node = chooseNode(dual, origins, beliefs, goal.cutoff - bound);
        if (node < 0 || workAfterCutting(dual) < cutBelowShare * dual.graph().work())
            return std::max(bound, cutAndSolve(dual, origins, goal));
        if (std::exchange(mayEliminate, false))
            if (const auto plan =
                    planWithin(dual, std::min(maxEliminationWork, std::max(cheapWork(dual), m_deadline - m_work))))
                return std::max(bound, branchOrEliminate(dual, origins, *plan, goal));

        Dual child = dual;
        child.fix(node, beliefs.labels[node]);
        m_lastDecided = origins[node];
        ++m_depth;
        ++m_trials;
        const double childBound = branch(child, origins, goal, false);
        --m_trials;
        --m_depth;
        if (childBound < forbidden)
            return bound;
        dual.forbid(node, beliefs.labels[node]);
        m_lastDecided = origins[node];
    }
}

double BranchAndBound::ascend(Dual& dual, Goal& goal, Beliefs& beliefs)
{
    const std::vector<int>& nodes = dual.graph().sweepOrder();
    double bound = dual.bound();
    try {
        for (int iteration = 1; bound < goal.cutoff; ++iteration) {
            iterate(dual, nodes, {.cutoff = goal.cutoff}, beliefs, m_limits);
            const double before = std::exchange(bound, dual.bound());
            if (m_trials == 0)
                goal.raise(bound);
            charge(pruningIterationWork(dual.graph().work()));
            if (bound >= goal.cutoff)
                break;
            const bool last =
                iteration == maxIterations || (iteration > 1 && !(patience * (bound - before) > goal.cutoff - bound));
            if (last || iteration % 10 == 0) {
                Labeling labeling = beliefs.labels;
                roundLabels(dual, nodes, labeling);
                goal.offer(labeling, dual.energy(labeling));
                charge(roundingWork(dual.graph().work()));
            }
            if (last)
                break;
        }
    } catch (const Stopped&) {
        // The caller sees the limit too.
    }
    return bound;
}

// A node in doubt among many others in doubt sits in the middle of a frustrated region. Returns -1 if all are decided.
int BranchAndBound::chooseNode(const Dual& dual, const Origins& origins, const Beliefs& beliefs, double gap) const
{
    const double scale = 0.05 * std::min(gap, 1e3) + 1e-12;
    std::vector<double> doubt(dual.nodeCount());
    std::transform(beliefs.margins.begin(), beliefs.margins.end(), doubt.begin(),
                   [scale](double margin) { return scale / (scale + margin); });
    int best = -1;
    double bestScore = -1;
    for (int node = 0; node < dual.nodeCount(); ++node) {
        const int alive = dual.aliveCount(node);
        if (alive < 2)
            continue;
        double around = 0.1;
        dual.graph().forNeighbours(node, [&](int neighbour) { around += doubt[neighbour]; });
        if (const double score = m_weights[origins[node]] * doubt[node] * around / std::sqrt(alive);
            score > bestScore) {
            best = node;
            bestScore = score;
        }
    }
    return best;
}

double BranchAndBound::cutAndSolve(const Dual& dual, const Origins& origins, Goal& goal)
{
    Subproblem rest = cutOut(dual, indicesBelow(dual.nodeCount()));
    rest.dual.constant += dual.constant;
    charge(dual.graph().work() + cuttingWork(rest.dual.graph().work()));
    Labeling lifted(dual.nodeCount());
    Goal inner{goal.cutoff, goal.slack, [&](const Labeling& labeling, double energy) {
                   rest.embedding.lift(labeling, lifted);
                   goal.offer(lifted, energy);
               }};
    if (m_trials == 0)
        inner.onBound = [&goal](double bound) { goal.raise(bound); };
    auto groups = connectedGroups(rest.dual, Flags(rest.dual.nodeCount(), 1));
    ++m_depth;
    const double bound = groups.size() == 1
        ? solve(rest.dual, originsOf(rest, origins), inner)
        : solveGroups(rest.dual, originsOf(rest, origins), std::move(groups), inner);
    --m_depth;
    return bound;
}

// Smallest first, so that the hardest part has the tightest cutoff and its labelings complete the whole.
double BranchAndBound::solveGroups(const Dual& dual, const Origins& origins, std::vector<std::vector<int>> groups,
                                   Goal& goal)
{
    std::stable_sort(groups.begin(), groups.end(), [](const auto& a, const auto& b) { return a.size() < b.size(); });
    std::vector<Subproblem> parts;
    Sum bound;
    bound += dual.constant;
    for (const auto& group : groups) {
        parts.push_back(cutOut(dual, group));
        bound += parts.back().dual.bound();
    }
    charge(cuttingWork(dual.graph().work(), sizeOf(parts)));
    Labeling whole(dual.nodeCount());
    if (parts.empty())
        goal.offer(whole, dual.constant);
    for (Subproblem& part : parts) {
        if (bound.value() >= goal.cutoff)
            return forbidden;
        bound += -part.dual.bound();
        const double cutoff = goal.cutoff - bound.value();
        Goal inner{cutoff, goal.slack * sizeOf(part.embedding.nodes) / dual.nodeCount(),
                   [&](const Labeling& labeling, double) {
                       part.embedding.lift(labeling, whole);
                       if (&part == &parts.back())
                           goal.offer(whole, dual.energy(whole));
                   }};
        if (m_trials == 0) {
            inner.onBound = [&](double own) { goal.raise(bound.value() + own); };
            inner.raise(part.dual.bound());
        }
        const double open = solve(part.dual, originsOf(part, origins), inner);
        if (open < forbidden)
            return bound.value() + std::min(open, inner.cutoff);
        if (inner.cutoff >= cutoff)
            return forbidden;
        bound += inner.cutoff;
    }
    return forbidden;
}

std::optional<EliminationPlan> BranchAndBound::planWithin(const Dual& dual, double work)
{
    charge(planningWork(dual.graph().work()));
    auto plan = m_eliminate ? planElimination(dual.graph(), work, m_limits) : std::nullopt;
    return plan && (plan->bytes < 1e7 || m_limits.canAllocate(plan->bytes)) ? plan : std::nullopt;
}

double BranchAndBound::branchOrEliminate(Dual& dual, const Origins& origins, const EliminationPlan& plan, Goal& goal)
{
    double bound = dual.bound();
    if (plan.work > cheapWork(dual)) {
        const double deadline = std::exchange(m_deadline, std::min(m_deadline, m_work + branchingShare * plan.work));
        bound = std::max(bound, branch(dual, origins, goal, false));
        m_deadline = deadline;
        if (bound == forbidden || mustStop())
            return bound;
    }
    try {
        charge(plan.work);
        const Labeling best = eliminate(toModel(dual, false), plan.order, m_limits).labeling;
        goal.offer(best, dual.energy(best));
        return forbidden;
    } catch (const Stopped&) {
        return bound;
    }
}

} // namespace tightrope
