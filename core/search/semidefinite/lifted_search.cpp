#include "core/search/semidefinite/lifted_search.h"

#include "core/search/semidefinite/convex_bound.h"
#include "core/support/parallel.h"
#include "core/support/sum.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

/// The most by which swapping the two labels of every node changes an energy. Infinite where that cannot be.
double asymmetryOf(const DenseProblem& problem)
{
    if (!problem.hasTwoLabels() || problem.hasClashes)
        return forbidden;
    // A table of two by two is symmetric but for what it adds to its two nodes.
    double total = 0;
    for (int first = 0; first < problem.choiceCount(); first += 2) {
        Sum field(problem.unaries[first]);
        field += -problem.unaries[first + 1];
        for (int other = 0; other < problem.choiceCount(); ++other)
            (field += problem.costs[first][other] / 2) += -problem.costs[first + 1][other] / 2;
        total += std::abs(field.value());
    }
    return total + 2 * problem.error;
}

} // namespace

struct LiftedSearch::Job {
    DenseProblem problem;
    std::unique_ptr<Lifting> lifting = {};
    /// With what its parent and its choices have shown, and from its own checks alone.
    double bound = -forbidden;
    double ownBound = -forbidden;
    /// For each choice of the problem, the best bound on the labelings that take it.
    std::vector<double> ofChoices = {};
    double chargedWork = 0;
    double roundingWork = 0;
};

LiftedSearch::LiftedSearch(Arena& arena, DenseProblem problem, Reduction reduction)
    : m_arena(arena)
    , m_problem(std::move(problem))
    , m_reduction(std::move(reduction))
    , m_root{Flags(m_problem.choiceCount(), 1)}
    , m_frontier({arena.problem.bound(), m_root.allowed, true})
{
    for (int thread = 0; thread < arena.threads; ++thread)
        m_hands.push_back({TabuWalk(m_problem, thread), Random(thread)});
}

LiftedSearch::~LiftedSearch() = default;

double LiftedSearch::work(double work)
{
    const double before = m_work;
    const int checks = m_root.checks;
    const bool isAtTheRoot = !m_root.hasSplit;
    const int threads = isAtTheRoot ? 1 : m_arena.threads;
    const auto goesOn = [&] {
        return m_work < before + work && !m_arena.isOver()
            && (!isAtTheRoot || (m_root.checks == checks && !m_root.hasSplit));
    };
    parallelFor(threads, threads, [&](int thread) {
        m_frontier.work(m_arena.cutoff(), goesOn,
                        [&](Branch branch) { return explore(std::move(branch), m_hands[thread], before + work); });
    });
    return m_work - before;
}

void LiftedSearch::charge(double work)
{
    m_work += work;
    m_arena.meter.add(work);
}

bool LiftedSearch::begin(Branch& branch)
{
    charge(tuning::dense::workPerEntry / 4 * m_problem.choiceCount() * m_problem.choiceCount() + 1000);
    if (!m_problem.propagate(branch.allowed))
        return false;
    auto job = std::make_shared<Job>(Job{m_problem.restricted(branch.allowed)});
    if (job->problem.nodeCount() == 0) {
        Labeling labeling(m_problem.nodeCount());
        job->problem.reduction.lift({}, labeling);
        m_arena.offer(m_reduction, labeling);
        return false;
    }
    job->lifting =
        (m_problem.hasTwoLabels() ? makeCutLifting : makeLabelLifting)(job->problem, branch.start.get(), m_blas);
    job->ofChoices.assign(job->problem.choiceCount(), job->bound = branch.bound);
    branch.job = std::move(job);
    return true;
}

std::vector<LiftedSearch::Branch> LiftedSearch::explore(Branch branch, Hand& hand, double work)
{
    if (branch.bound >= m_arena.cutoff() || (!branch.job && !begin(branch)))
        return {};
    Job& job = *branch.job;
    using Advice = Lifting::Advice;
    for (Advice advice = Advice::GoOn; m_work < work && !(branch.isRoot && advice == Advice::Check);) {
        m_arena.limits.throwIfReached();
        advice = job.lifting->step(m_arena.cutoff(), job.ownBound, branch.isRoot);
        if (advice != Advice::GoOn)
            round(job, hand);
        if (advice == Advice::Check || advice == Advice::CheckAndSplit)
            check(branch);
        charge(job.lifting->work() - std::exchange(job.chargedWork, job.lifting->work()));
        if (job.bound >= m_arena.cutoff())
            return {};
        if (advice == Advice::GoOn)
            continue;
        int dropped = 0;
        for (int choice = 0; choice < job.problem.choiceCount(); ++choice) {
            if (job.ofChoices[choice] >= m_arena.cutoff()) {
                branch.allowed[job.problem.sources[choice]] = false;
                ++dropped;
            }
        }
        if (branch.isRoot)
            m_root.allowed = branch.allowed;
        const bool wantsSplit = advice != Advice::Check;
        // On two labels the steps are cheap, and a proof without removed labels can be saved.
        if (dropped > tuning::semidefinite::restartShare * job.problem.choiceCount()
            && (wantsSplit || !m_problem.hasTwoLabels()))
            return {{job.bound, std::move(branch.allowed), branch.isRoot, stateOf(branch)}};
        if (wantsSplit)
            return split(branch);
    }
    branch.bound = branch.isRoot ? job.bound : branch.bound;
    return {std::move(branch)};
}

void LiftedSearch::check(Branch& branch)
{
    Job& job = *branch.job;
    const double gap = m_arena.cutoff() - job.ownBound;
    // A wider margin makes the function curve more, which raises the bounds of the choices.
    const double slack = std::isfinite(gap) && !m_problem.hasTwoLabels() ? tuning::semidefinite::slackShare * gap : 0;
    Convexity multipliers = job.lifting->multipliers(slack);
    const ConvexBound proved = convexBound(job.problem, multipliers, true, m_arena.limits);
    charge(proved.work);
    job.ownBound = std::max(job.ownBound, proved.bound);
    job.bound = std::max(job.bound, proved.bound);
    for (int node = 0; node < job.problem.nodeCount() && !proved.ofChoices.empty(); ++node) {
        double least = forbidden;
        for (int choice = job.problem.choicesOf(node).begin; choice < job.problem.choicesOf(node).end; ++choice)
            least = std::min(least, job.ofChoices[choice] = std::max(job.ofChoices[choice], proved.ofChoices[choice]));
        job.bound = std::max(job.bound, least);
    }
    if (!branch.isRoot)
        return;
    ++m_root.checks;
    noteAgreement(job);
    if (job.problem.choiceCount() == m_problem.choiceCount() && proved.bound > m_root.bound) {
        m_root.multipliers = std::move(multipliers);
        m_root.bound = proved.bound;
    }
}

void LiftedSearch::noteAgreement(const Job& job)
{
    const Labeling best = job.problem.reduction.project(m_reduction.project(m_arena.goal().labeling));
    if (m_arena.settings.searches || best.empty())
        return;
    m_root.agreement = Matrix<float>(m_problem.nodeCount(), m_problem.nodeCount());
    std::ranges::fill(m_root.agreement.values(), 1);
    const std::vector<int>& nodes = job.problem.reduction.nodes;
    for (int first = 0; first < sizeOf(best); ++first)
        for (int second = 0; second < first; ++second)
            m_root.agreement[nodes[first]][nodes[second]] = m_root.agreement[nodes[second]][nodes[first]] =
                static_cast<float>(job.lifting->together(job.problem.choicesOf(first).begin + best[first],
                                                         job.problem.choicesOf(second).begin + best[second]));
}

void LiftedSearch::round(Job& job, Hand& hand)
{
    while (job.roundingWork <= tuning::semidefinite::roundingShare * job.lifting->work()) {
        const double before = hand.walk.work();
        const std::vector<double> own =
            job.roundingWork == 0 ? job.lifting->weights() : job.lifting->drawWeights(hand.random);
        std::vector<double> weights(m_problem.choiceCount(), -forbidden);
        for (const int choice : job.problem.decided)
            weights[choice] = forbidden;
        for (int choice = 0; choice < sizeOf(own); ++choice)
            weights[job.problem.sources[choice]] = std::isnan(own[choice]) ? 0 : own[choice];
        if (hand.walk.start(weights)) {
            hand.walk.walk(m_problem.nodeCount(), tuning::semidefinite::polishingTenure);
            m_arena.offer(m_reduction, hand.walk.best());
        }
        const double work = hand.walk.work() - before + 5.0 * sizeOf(m_arena.problem.graph().pairs) + 1000;
        job.roundingWork += work;
        charge(work);
    }
}

/// Once the states take too much memory, a branch hands on the one that it started from.
std::shared_ptr<const LiftedState> LiftedSearch::stateOf(const Branch& branch)
{
    auto state = std::make_unique<LiftedState>(branch.job->lifting->state());
    const double bytes =
        4.0 * sizeOf(state->values.values()) + 80.0 * sizeOf(state->cuts) + 16.0 * sizeOf(state->products);
    if (m_stateBytes + bytes > tuning::semidefinite::maxStateBytes || !m_arena.limits.canAllocate(8 * bytes))
        return branch.start;
    m_stateBytes += bytes;
    return {state.release(), [this, bytes](const LiftedState* own) {
                m_stateBytes -= bytes;
                delete own;
            }};
}

// One half takes the node's heaviest choice, and the other does without it.
std::vector<LiftedSearch::Branch> LiftedSearch::split(const Branch& branch)
{
    const Job& job = *branch.job;
    if (branch.isRoot)
        m_root.hasSplit = true;
    const auto allowedOf = [&](int node) {
        std::vector<int> choices;
        for (int choice = job.problem.choicesOf(node).begin; choice < job.problem.choicesOf(node).end; ++choice)
            if (branch.allowed[job.problem.sources[choice]])
                choices.push_back(choice);
        return choices;
    };
    const std::vector<double> scores = job.lifting->splitScores();
    int node = -1;
    for (int own = 0; own < sizeOf(scores); ++own)
        if ((node < 0 || scores[own] > scores[node]) && allowedOf(own).size() > 1)
            node = own;
    const std::shared_ptr<const LiftedState> state = stateOf(branch);
    if (node < 0)
        return {{job.bound, branch.allowed, false, state}};
    const std::vector<int> choices = allowedOf(node);
    const std::vector<double> weights = job.lifting->weights();
    const int heaviest = std::ranges::max(choices, {}, [&](int choice) { return weights[choice]; });
    std::vector<Branch> halves(2, {forbidden, branch.allowed, false, state});
    for (const int choice : choices) {
        const int side = choice == heaviest ? 1 : 0;
        halves[side].bound = std::min(halves[side].bound, std::max(job.bound, job.ofChoices[choice]));
        halves[1 - side].allowed[job.problem.sources[choice]] = false;
    }
    // The mirror images of one half are the other. What they may differ by, in all components together, is far below
    // the run's rounding allowance.
    const double share = 0.25 * m_problem.nodeCount() / m_arena.origin->dual.nodeCount();
    if (branch.isRoot && std::ranges::count(branch.allowed, 0) == 0
        && asymmetryOf(m_problem) < share * roundingAllowance(job.bound))
        halves.pop_back();
    return halves;
}

} // namespace tightrope
