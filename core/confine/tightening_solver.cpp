#include "core/confine/tightening_solver.h"

#include "core/confine/confined_tightener.h"
#include "core/dual/labelings/rounding.h"
#include "core/search/goal.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

/// Of the search's work, for tightening that has shown nothing yet.
constexpr double trialShare = 0.04;
/// The least that a trial costs, in iterations on the component and beyond that.
constexpr double trialIterations = 300;
constexpr double trialWork = 2e7;
/// Cutting planes on a sparse cut problem start below the dual's bound, and nearly always pay after this many rounds.
constexpr int roundsOnCredit = 12;
/// There, far ahead, they may also take this many times the search's work without narrowing the gap.
constexpr double workOnCredit = 10;
/// Tightening leads while its gap is below this share of the search's, and each doubling of its work closes the next
/// share.
constexpr double leadingShare = 0.7;
constexpr double leastProgress = 0.15;
constexpr double branchingShare = 0.3;

bool hasTwoLabelsAndFewEdges(const Graph& graph)
{
    constexpr std::size_t edgesPerNode = 4;
    return graph.highOrder.empty() && graph.members.empty()
        && graph.pairs.size() <= edgesPerNode * graph.labelCounts.size()
        && std::ranges::all_of(graph.labelCounts, [](int labels) { return labels <= 2; });
}

TightenerSettings settingsFor(const RunState& run, double cutoff)
{
    return {.cutoff = cutoff, .usesSimplex = run.strategy.tightensBySimplex, .warn = [&run](const std::string& text) {
                run.progress.warnOnce(text);
            }};
}

/// Steps it to its end, and reports each step.
void followTightener(const RunState& run, ConfinedTightener& tightener)
{
    Progress& progress = run.progress;
    const std::vector<int> nodes = indicesBelow(run.dual.nodeCount());
    for (double reported = 0; !tightener.isSettled() && !progress.isDone();) {
        const bool hasLabels = tightener.step(progress.labeling());
        progress.addWork(tightener.work() - std::exchange(reported, tightener.work()));
        if (hasLabels) {
            Labeling labeling = tightener.labels(progress.labeling());
            polishLabels(run.dual, run.dual.graph().sweepOrder(), labeling, 2);
            run.offerFused(labeling);
        }
        progress.raiseBound(tightener.bound());
        if (!hasLabels && !tightener.isSettled() && !progress.isDone())
            continue;
        const std::vector<int> doubts = progress.isProved() ? std::vector<int>() : tightener.doubts();
        progress.setPart(nodes, doubts, doubts);
        progress.endTighteningStep(tightener.cycleCount());
    }
}

} // namespace

class TighteningSolver::Turns
{
public:
    Turns(const RunState& run, const std::vector<int>& nodes, const Subproblem& problem)
        : m_run(run)
        , m_nodes(nodes)
        , m_problem(problem)
    {
    }

    double lead(Goal& goal, const SearchRequest& request, const Limits& limits)
    {
        const double start = m_problem.dual.bound();
        return take(goal, request, limits, [&] {
            return !m_tightener->isSettled() || (isAhead(goal, start, branchingShare) && isGaining(goal));
        });
    }

    double takeTurn(Goal& goal, const SearchRequest& request, const SearchState& search, const Limits& limits)
    {
        const Graph& graph = m_problem.dual.graph();
        const bool hasCredit = m_run.strategy.tightensBySimplex && hasTwoLabelsAndFewEdges(graph);
        const double allowance = trialShare * search.work;
        if (!m_tightener && !hasCredit && allowance < trialWork + trialIterations * graph.work())
            return -forbidden;
        // The search has heard of the tightened bound, so its own is known only from before.
        if (!m_tightener || search.bound > m_tightener->bound())
            m_searchBound = search.bound;
        return take(goal, request, limits, [&] {
            const Tightener& own = *m_tightener;
            const bool isFarAhead = isAhead(goal, m_searchBound, branchingShare);
            if (own.isSettled())
                return isFarAhead && (isGaining(goal) || own.work() < search.work);
            if (own.work() < allowance || (hasCredit && own.rounds() < roundsOnCredit))
                return true;
            return isAhead(goal, m_searchBound, leadingShare)
                && (isGaining(goal) || (isFarAhead && own.work() < (hasCredit ? workOnCredit : 1) * search.work));
        });
    }

    void finish(bool isComplete)
    {
        if (m_tightener && !m_isClosed && !isComplete && m_tightener->ownBound() > m_problem.dual.bound())
            keepProof();
        m_tightener.reset();
    }

    bool isClosed() const { return m_isClosed; }
    std::shared_ptr<const Tightening> proof() const { return m_proof; }
    int cycleCount() const { return m_cycleCount; }

private:
    bool isAhead(const Goal& goal, double rival, double share) const
    {
        return goal.cutoff - m_tightener->bound() < share * (goal.cutoff - rival);
    }

    /// A better labeling narrows the gap too.
    bool isGaining(const Goal& goal) const
    {
        const auto half =
            std::ranges::lower_bound(m_gaps, m_tightener->work() / 2, {}, &std::pair<double, double>::first);
        return half == m_gaps.begin()
            || goal.cutoff - m_tightener->bound() < (1 - leastProgress) * std::prev(half)->second;
    }

    double take(Goal& goal, const SearchRequest& request, const Limits& limits, const std::function<bool()>& goesOn)
    {
        if (goal.energy == forbidden || !(goal.cutoff > m_problem.dual.bound()))
            return -forbidden;
        const int rounds = m_tightener ? m_tightener->rounds() : 0;
        try {
            if (!m_tightener)
                m_tightener.emplace(m_run.dual, m_nodes, settingsFor(m_run, goal.cutoff), m_run.workers,
                                    m_run.limits());
            while (m_tightener->bound() < goal.cutoff && !m_tightener->isExhausted() && !limits.reached() && goesOn())
                step(goal, request);
        } catch (const Stopped&) {
            // The caller sees the limit too.
        }
        if (!m_tightener)
            return -forbidden;
        if (m_tightener->rounds() > rounds)
            handBack(goal);
        return m_tightener->bound();
    }

    void step(Goal& goal, const SearchRequest& request)
    {
        const bool hasLabels = m_tightener->step(goal.cutoff);
        if (hasLabels)
            offerLabels(goal);
        goal.raise(m_tightener->bound());
        m_gaps.emplace_back(m_tightener->work(), goal.cutoff - m_tightener->bound());
        if (request.onWork) {
            request.onWork(m_tightener->work() - std::exchange(m_reportedWork, m_tightener->work()));
            request.onWork(0);
        }
        if (hasLabels && !m_tightener->hasBranched()) {
            const std::vector<int> doubts =
                m_tightener->bound() < goal.cutoff ? m_tightener->doubts() : std::vector<int>();
            m_run.progress.setPart(m_nodes, doubts, doubts);
            m_run.progress.endTighteningStep(m_tightener->cycleCount());
        }
    }

    void offerLabels(Goal& goal) const
    {
        Labeling whole(m_run.dual.nodeCount());
        m_tightener->writeLabels(whole);
        Labeling labels = m_problem.embedding.project(whole);
        if (sizeOf(labels) != m_problem.dual.nodeCount())
            return;
        polishLabels(m_problem.dual, m_problem.dual.graph().sweepOrder(), labels, 2);
        goal.offer(labels, m_problem.dual.energy(labels));
    }

    /// The component stays in B unless its multipliers are a whole proof.
    void handBack(const Goal& goal)
    {
        const bool hasWon = m_tightener->bound() >= goal.cutoff;
        if (hasWon && m_tightener->ownBound() >= goal.cutoff)
            m_isClosed = keepProof();
        if (hasWon)
            m_cycleCount = m_tightener->cycleCount();
        const std::vector<int> doubts = m_tightener->hasBranched() ? m_nodes
            : hasWon                                               ? std::vector<int>()
                                                                   : m_tightener->doubts();
        m_run.progress.setPart(m_nodes, m_isClosed ? std::vector<int>() : m_nodes, doubts);
        m_run.progress.endTighteningStep(m_cycleCount, false);
    }

    bool keepProof()
    {
        if (auto proof = m_tightener->proof()) {
            m_cycleCount = sizeOf(proof->cycles);
            m_proof = std::make_shared<const Tightening>(std::move(*proof));
        }
        return m_proof != nullptr;
    }

    const RunState& m_run;
    const std::vector<int>& m_nodes;
    const Subproblem& m_problem;
    std::optional<Tightener> m_tightener;
    /// After each step: the work so far, and the gap.
    std::vector<std::pair<double, double>> m_gaps;
    double m_searchBound = -forbidden;
    double m_reportedWork = 0;
    bool m_isClosed = false;
    int m_cycleCount = 0;
    std::shared_ptr<const Tightening> m_proof;
};

TighteningSolver::TighteningSolver(const RunState& run, const std::vector<int>& nodes, const Subproblem& problem)
    : m_run(run)
    , m_turns(std::make_unique<Turns>(run, nodes, problem))
{
}

TighteningSolver::~TighteningSolver() = default;

SearchResult TighteningSolver::solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    SearchRequest next = request;
    SearchResult result;
    if (m_run.strategy.tightening == TighteningTime::BeforeSearch && sizeOf(request.start) == problem.nodeCount()) {
        Goal goal{request.cutoff, request.slack};
        goal.offer(request.start, problem.energy(request.start));
        goal.onImproved = [&request](const Labeling& labeling, double) { request.onLabeling(labeling); };
        goal.onBound = request.onBound;
        const double bound = m_turns->lead(goal, request, limits);
        result = {goal.labeling, goal.energy, std::min(bound, goal.cutoff), bound >= goal.cutoff};
        next.start = goal.labeling;
    }
    if (request.budget == forbidden)
        next.inPause = [&](Goal& goal, const SearchState& search, const Limits& own) {
            return m_turns->takeTurn(goal, request, search, own);
        };
    if (!result.complete)
        result.merge(m_run.solver.solve(problem, next, limits));
    m_turns->finish(result.complete);
    return result;
}

bool TighteningSolver::isClosed() const
{
    return m_turns->isClosed();
}

std::shared_ptr<const Tightening> TighteningSolver::proof() const
{
    return m_turns->proof();
}

int TighteningSolver::cycleCount() const
{
    return m_turns->cycleCount();
}

void tightenRelaxation(const RunState& run, const std::vector<Cycle>& cycles, bool findsMore)
{
    Progress& progress = run.progress;
    if (progress.energy() == forbidden || progress.isDone())
        return;
    // A little less than allowed, since the dual's energies have rounding errors of their own.
    const double slack = 0.9 * (progress.energy() - progress.cutoff());
    const auto warn = [&progress](const std::string& text) { progress.warnOnce(text); };
    ConfinedTightener tightener(run.dual, progress.labeling(),
                                {cycles, findsMore, run.strategy.tightensBySimplex, slack, warn}, run.workers,
                                run.limits());
    progress.endLpPhase();
    try {
        followTightener(run, tightener);
    } catch (const Stopped&) {
        // The cycles so far are kept, and the limits know why there are no more.
    }
    auto proof = tightener.proof();
    progress.setTightening(proof ? std::make_shared<const Tightening>(std::move(*proof)) : nullptr,
                           tightener.cycleCount());
}

} // namespace tightrope
