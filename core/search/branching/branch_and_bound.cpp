#include "core/search/branching/branch_and_bound.h"

#include "core/dual/ascent/constraint_steps.h"
#include "core/dual/flow/one_against_all.h"
#include "core/dual/flow/roof_dual.h"
#include "core/dual/labelings/rounding.h"
#include "core/dual/storage/structure.h"
#include "core/dual/storage/subproblem.h"
#include "core/dual/storage/to_model.h"
#include "core/search/branching/choice.h"
#include "core/search/branching/dominance.h"
#include "core/support/limits.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <future>
#include <utility>

namespace tightrope
{
namespace
{

void forbidLabels(Dual& dual, int node, IndexRange labels)
{
    for (Label label = labels.begin; label < labels.end; ++label)
        if (dual.isAlive(node, label))
            dual.forbid(node, label);
}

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
    std::vector<int> result = part.reduction.nodes;
    for (int& node : result)
        node = origins[node];
    return result;
}

} // namespace

BranchAndBound::BranchAndBound(int nodes, const SearchSettings& settings, WorkMeter& meter, const Limits& limits)
    : m_meter(meter)
    , m_limits(limits)
    , m_settings(settings)
    , m_weights(nodes, 1)
{
}

double BranchAndBound::run(Dual dual, Goal& goal, double budget)
{
    m_deadline = m_work + budget;
    m_lastDecision.reset();
    const Origins origins = indicesBelow(dual.nodeCount());
    if (!m_atRoot && workAfterCutting(dual) < tuning::branching::cutBelowShare * dual.graph().work())
        return cutAndSolve(dual, origins, goal);
    return solve(dual, origins, goal);
}

std::vector<OpenBranch> BranchAndBound::dive(Dual dual, Goal& goal, double work, double budget)
{
    m_isDiving = true;
    m_diveEnd = m_work + work;
    if (run(std::move(dual), goal, budget) == forbidden)
        m_open.clear();
    return std::exchange(m_open, {});
}

void BranchAndBound::charge(double work)
{
    m_work += work;
    m_meter.add(work);
}

bool BranchAndBound::mustStop() const
{
    const bool isDiveOver = m_isDiving && m_unbreakable == 0 && m_trials > 0
        && (m_work > m_diveEnd || m_heldBytes > tuning::branching::maxHeldBytes);
    return isDiveOver || m_work > m_deadline || m_limits.reached();
}

double BranchAndBound::oneDeeper(const std::function<double()>& search)
{
    const double bound =
        ++m_depth % tuning::branching::depthPerStack == 0 ? std::async(std::launch::async, search).get() : search();
    --m_depth;
    return bound;
}

double BranchAndBound::stopAt(const Dual& dual, double bound)
{
    if (m_isDiving)
        m_open = {OpenBranch::of(dual, bound)};
    return bound;
}

double BranchAndBound::solve(Dual& dual, const Origins& origins, Goal& goal)
{
    if (dual.graph().work() < tuning::branching::tinyWork && dual.bound() < goal.cutoff)
        if (const auto plan = planWithin(dual, cheapWork(dual)))
            return branchOrEliminate(dual, origins, *plan, goal);
    if ((m_atRoot || m_hadMoreLabels) && m_settings.flow
        && dual.nodeCount() >= m_settings.scale * tuning::branching::leastFlowNodes)
        tryFlow(dual, goal);
    return branch(dual, origins, goal, true);
}

void BranchAndBound::tryFlow(Dual& dual, Goal& goal)
{
    try {
        if (m_atRoot && std::ranges::max(dual.graph().labelCounts) > 2 && fixOneAgainstAll(dual, m_limits) > 0)
            charge(tuning::branching::flowIterations * dual.graph().work());
        const std::optional<RoofDual> roof = m_hadMoreLabels ? solveRoofDual(dual, m_limits) : std::nullopt;
        if (!roof)
            return;
        charge(tuning::branching::flowIterations * dual.graph().work());
        goal.offer(roof->labeling, dual.energy(roof->labeling));
        for (const int node : flaggedIndices(roof->isDecided))
            dual.fix(node, roof->labeling[node]);
    } catch (const Stopped&) {
        // The caller sees the limit too.
    }
}

double BranchAndBound::branch(Dual& dual, const Origins& origins, Goal& goal, bool mayEliminate, const Dual* checkpoint)
{
    Beliefs beliefs(dual.nodeCount());
    while (true) {
        const double bound = ascend(dual, goal, beliefs);
        learnFrom(bound, goal.cutoff);
        if (std::exchange(m_atRoot, false))
            m_labelsLeft = bound >= goal.cutoff ? dual.nodeCount() : aliveLabels(dual);
        if (bound >= goal.cutoff)
            return forbidden;
        if (mustStop())
            return stopAt(dual, bound);
        tryDominance(dual, beliefs);
        const int node =
            chooseNode(dual, beliefs, goal.cutoff - bound, [&](int own) { return m_weights[origins[own]]; });
        if (node < 0 || workAfterCutting(dual) < tuning::branching::cutBelowShare * dual.graph().work())
            return std::max(bound, cutAndSolve(dual, origins, goal));
        if (std::exchange(mayEliminate, false))
            if (const auto plan = planWithin(
                    dual,
                    std::min(tuning::branching::maxEliminationWork, std::max(cheapWork(dual), m_deadline - m_work))))
                return std::max(bound, branchOrEliminate(dual, origins, *plan, goal));

        const IndexRange first = firstChoice(dual, node, beliefs.labels[node], goal.cutoff - bound);
        m_lastDecision = {origins[node], bound};
        if (tryBranch(dual, node, first, origins, goal, checkpoint) < forbidden) {
            if (m_isDiving)
                m_open.emplace_back(OpenBranch::of(dual, bound)).drop(dual.graph().node(node), first);
            return bound;
        }
        forbidLabels(dual, node, first);
        m_lastDecision = {origins[node], bound};
    }
}

// The child works on its parent's dual, and the parent keeps only a bit for each label. Afterwards it takes its
// messages from the `checkpoint`, the nearest node above that has kept its own. That loses some of its bound, so near
// the top of the stack, and in small problems, each node is a checkpoint.
double BranchAndBound::tryBranch(Dual& dual, int node, IndexRange labels, const Origins& origins, Goal& goal,
                                 const Dual* checkpoint)
{
    const auto bytes = static_cast<double>(sizeof(double) * (dual.graph().messageSize() + dual.graph().unarySize()));
    m_heldBytes += bytes;
    std::optional<Dual> copy;
    if (!checkpoint || m_heldBytes <= m_settings.scale * tuning::branching::maxCopiedBytes)
        copy = dual;
    const OpenBranch parent = copy ? OpenBranch() : OpenBranch::of(dual, 0);
    Dual& child = copy ? *copy : dual;
    forbidLabels(child, node, {0, labels.begin});
    forbidLabels(child, node, {labels.end, dual.graph().node(node).labels});
    ++m_trials;
    const double bound = oneDeeper([&] { return branch(child, origins, goal, false, copy ? &dual : checkpoint); });
    --m_trials;
    m_heldBytes -= bytes;
    if (!copy)
        parent.restrict(dual = *checkpoint);
    return bound;
}

double BranchAndBound::ascend(Dual& dual, Goal& goal, Beliefs& beliefs)
{
    const std::vector<int>& nodes = dual.graph().sweepOrder();
    double bound = dual.bound();
    try {
        for (int iteration = 1; bound < goal.cutoff; ++iteration) {
            propagateLinearFactors(dual);
            iterate(dual, nodes, {.cutoff = goal.cutoff}, beliefs, m_limits);
            if (dual.graph().isAssignment())
                goal.offer(beliefs.labels, dual.energy(beliefs.labels));
            const double before = std::exchange(bound, dual.bound());
            if (m_trials == 0)
                goal.raise(bound);
            charge(pruningIterationWork(dual.graph().work()));
            if (bound >= goal.cutoff)
                break;
            const bool last = iteration == tuning::branching::maxIterations
                || (iteration > 1 && !(tuning::branching::patience * (bound - before) > goal.cutoff - bound));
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

void BranchAndBound::learnFrom(double bound, double cutoff)
{
    if (const auto decision = std::exchange(m_lastDecision, std::nullopt))
        m_weights[decision->origin] +=
            bound >= cutoff ? 1 : std::max(0.0, bound - decision->bound) / (cutoff - decision->bound);
}

void BranchAndBound::tryDominance(Dual& dual, const Beliefs& beliefs)
{
    if (!m_settings.dominance || m_dominanceWait-- > 0)
        return;
    const auto before = static_cast<double>(aliveLabels(dual));
    charge(dropDominatedLabels(dual, beliefs.labels));
    const bool isUseful = static_cast<double>(aliveLabels(dual)) < (1 - tuning::branching::usefulDominance) * before;
    m_dominanceWait = m_dominancePause =
        isUseful ? 0 : std::min(m_dominancePause + 1, tuning::branching::longestDominancePause);
}

double BranchAndBound::cutAndSolve(const Dual& dual, const Origins& origins, Goal& goal)
{
    Subproblem rest = cutOut(dual, indicesBelow(dual.nodeCount()));
    rest.dual.constant += dual.constant;
    charge(dual.graph().work() + cuttingWork(rest.dual.graph().work()));
    Labeling lifted(dual.nodeCount());
    Goal inner{goal.cutoff, goal.slack, [&](const Labeling& labeling, double energy) {
                   rest.reduction.lift(labeling, lifted);
                   goal.offer(lifted, energy);
               }};
    if (m_trials == 0)
        inner.onBound = [&goal](double bound) { goal.raise(bound); };
    auto groups = connectedGroups(rest.dual, Flags(rest.dual.nodeCount(), 1));
    const bool hadMoreLabels =
        std::exchange(m_hadMoreLabels, std::ranges::any_of(dual.graph().labelCounts, [](int own) { return own > 2; }));
    const double bound = oneDeeper([&] {
        return groups.size() == 1 ? solve(rest.dual, originsOf(rest, origins), inner)
                                  : solveGroups(rest.dual, originsOf(rest, origins), std::move(groups), inner);
    });
    m_hadMoreLabels = hadMoreLabels;
    for (OpenBranch& open : m_open)
        open = open.lifted(rest, dual);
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
        Goal inner{cutoff, goal.slack * sizeOf(part.reduction.nodes) / dual.nodeCount(),
                   [&](const Labeling& labeling, double) {
                       part.reduction.lift(labeling, whole);
                       if (&part == &parts.back())
                           goal.offer(whole, dual.energy(whole));
                   }};
        if (m_trials == 0) {
            inner.onBound = [&](double own) { goal.raise(bound.value() + own); };
            inner.raise(part.dual.bound());
        }
        // Only the last part's labelings reach the goal, so only its search can be taken up again.
        const int unbreakable = &part == &parts.back() ? 0 : 1;
        m_unbreakable += unbreakable;
        const double open = solve(part.dual, originsOf(part, origins), inner);
        m_unbreakable -= unbreakable;
        if (open < forbidden && unbreakable > 0)
            return stopAt(dual, bound.value() + std::min(open, inner.cutoff));
        for (OpenBranch& rest : m_open) {
            rest = rest.lifted(part, dual);
            rest.bound += bound.value();
        }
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
    auto plan = m_settings.eliminate ? planElimination(dual.graph(), work, m_limits) : std::nullopt;
    if (!plan)
        return plan;
    // The model's own tables are written out twice, and a new one needs room for its sums.
    const double bytes = 2 * (plan->bytes + sizeof(double) * expandedEntries(dual.graph()));
    return bytes < 1e7 || m_limits.canAllocate(bytes) ? plan : std::nullopt;
}

double BranchAndBound::branchOrEliminate(Dual& dual, const Origins& origins, const EliminationPlan& plan, Goal& goal)
{
    double bound = dual.bound();
    if (plan.work > cheapWork(dual)) {
        const double deadline =
            std::exchange(m_deadline, std::min(m_deadline, m_work + tuning::branching::branchingShare * plan.work));
        ++m_unbreakable;
        bound = std::max(bound, branch(dual, origins, goal, false));
        --m_unbreakable;
        m_deadline = deadline;
        if (bound == forbidden || m_work > m_deadline || m_limits.reached())
            return bound;
        m_open.clear();
    }
    try {
        charge(plan.work);
        const Labeling best = eliminate(toModel(dual, false, m_limits), plan.order, m_limits);
        goal.offer(best, dual.energy(best));
        return forbidden;
    } catch (const Stopped&) {
        return stopAt(dual, bound);
    }
}

} // namespace tightrope
