#include "core/search/semidefinite/semidefinite_relaxation.h"

#include "core/search/semidefinite/lifted_search.h"
#include "core/support/backend_failure.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

int choiceCountOf(const Dual& dual)
{
    return std::accumulate(dual.graph().labelCounts.begin(), dual.graph().labelCounts.end(), 0);
}

class SemidefiniteRelaxation : public Technique
{
public:
    explicit SemidefiniteRelaxation(Arena& arena)
        : m_arena(arena)
        , m_origin(*arena.origin)
    {
    }

    double takeTurn(double work) override
    {
        if (!m_search && !m_fits)
            return measure();
        double done = 0;
        try {
            if (!m_search)
                done += start();
            while (m_search && done < work && !hasRetired() && !m_arena.isOver()) {
                done += std::max(1.0, m_search->work(work - done));
                publish();
            }
        } catch (const BackendFailure& failure) {
            m_origin.warn(failure.what() + std::string("; going on without the semidefinite relaxation"));
            m_hasFailed = true;
        }
        return done;
    }

    // A first bound is dear, and is worth its price only where the other techniques have no proof in sight.
    std::optional<double> askedShare() const override
    {
        const double gap = m_arena.cutoff() - m_arena.problem.bound();
        if (m_arena.energy() == forbidden || gap > tuning::semidefinite::maxGap
            || (!m_fits && gap >= tuning::semidefinite::remeasuringShare * m_measuredGap))
            return 0;
        if (m_hasLed
            || (m_search && (m_search->root().checks > tuning::semidefinite::trialChecks || m_search->root().hasSplit)))
            return std::nullopt;
        return std::max(tuning::semidefinite::trialShare, tuning::semidefinite::shareAtAStall * m_arena.stall);
    }

    double leastTurn() const override
    {
        return m_search ? 0 : m_arena.settings.scale * (m_fits ? m_firstWork : m_arena.settlingWork());
    }

    double bound() const override { return m_search ? m_search->bound() : m_arena.problem.bound(); }
    bool hasRetired() const override
    {
        return m_hasFailed || (m_search && m_search->root().hasSplit && !m_arena.settings.searches);
    }

    void certify(Certificate& certificate) override
    {
        if (!m_search)
            return;
        tellWatchers(false);
        const LiftedSearch::Root& root = m_search->root();
        const double cutoff = m_arena.cutoff();
        if (root.agreement.rows() > 0)
            certificate.agreement = agreementInTheModel();
        // If another search has finished the proof, the multipliers are no part of it.
        if (certificate.closes || (m_arena.bound() >= cutoff && bound() < cutoff))
            return;
        certificate.isSemidefinite = bound() >= m_arena.bound();
        certificate.cycleCount = certificate.isSemidefinite ? 0 : certificate.cycleCount;
        const double gain = root.bound - m_arena.problem.bound();
        if (!m_isWhole || gain <= (certificate.proof ? certificate.proof->bound : 0))
            return;
        certificate.proof = std::make_shared<const Tightening>(Tightening{{}, {}, gain, {}, proofInTheModel()});
        certificate.closes = root.bound >= cutoff;
    }

private:
    bool fits(const Dual& dual) const
    {
        const double choices = choiceCountOf(dual);
        const bool hasTwoLabels = std::ranges::count(dual.graph().labelCounts, 2) == dual.nodeCount();
        return choices <= (hasTwoLabels ? tuning::dense::maxChoices : tuning::semidefinite::maxChoices)
            && m_arena.limits.canAllocate(tuning::semidefinite::bytesPerEntry * choices * choices * m_arena.threads);
    }

    double measure()
    {
        const Dual rest = m_arena.reduced().dual;
        m_measuredGap = m_arena.cutoff() - m_arena.problem.bound();
        m_fits = fits(rest);
        m_firstWork = firstLiftingWork(rest.nodeCount(), choiceCountOf(rest)) + tuning::semidefinite::loadingWork;
        return m_arena.settlingWork();
    }

    /// Where the gap rules out little, it takes the problem as it is, so that its multipliers are a proof of their own.
    double start()
    {
        const Dual& whole = m_arena.problem;
        Subproblem rest = m_arena.reduced();
        const double gap = m_arena.cutoff() - rest.dual.bound();
        const bool isPlain = rest.dual.graph().highOrder.empty() && rest.dual.graph().linear.empty();
        if (!(gap > 0))
            m_arena.raise(m_arena.cutoff());
        if (!(gap > 0) || !isPlain || !fits(rest.dual)) {
            m_hasFailed = true;
            return m_arena.settlingWork();
        }
        const auto isAlive = [&](int node) { return whole.aliveCount(node) == whole.graph().labelCounts[node]; };
        std::optional<DenseProblem> problem;
        if (choiceCountOf(rest.dual) > tuning::semidefinite::wholeShare * choiceCountOf(whole) && fits(whole)
            && std::ranges::all_of(indicesBelow(whole.nodeCount()), isAlive)) {
            problem.emplace(whole, forbidden);
            const double largest = std::max(std::ranges::max(problem->costs.values()),
                                            std::ranges::max(problem->unaries) - std::ranges::min(problem->unaries));
            if (largest > tuning::semidefinite::mostGaps * gap)
                problem.reset();
        }
        const Graph& model = m_origin.dual.graph();
        m_isWhole = problem && m_origin.reduction.decided.empty() && m_origin.reduction.followers.empty()
            && model.highOrder.empty() && model.linear.empty();
        if (problem)
            m_search.emplace(m_arena, std::move(*problem), Reduction::identity(whole.graph().labelCounts));
        else
            m_search.emplace(m_arena, DenseProblem(rest.dual, gap + roundingAllowance(m_arena.cutoff())),
                             std::move(rest.reduction));
        m_allowed = m_search->root().allowed;
        return m_arena.settlingWork() + tuning::dense::workPerEntry * std::pow(sizeOf(m_allowed), 2);
    }

    void publish()
    {
        const bool leads = bound() > m_arena.problem.bound() && bound() >= m_arena.bound();
        m_hasLed = m_hasLed || leads;
        m_arena.raise(bound());
        const LiftedSearch::Root& root = m_search->root();
        const Reduction& reduction = m_search->reduction();
        for (int choice = 0; choice < sizeOf(m_allowed); ++choice)
            if (std::exchange(m_allowed[choice], root.allowed[choice]) != root.allowed[choice])
                m_arena.removeLabel(reduction.nodes[m_search->problem().nodeOf[choice]], reduction.labels[choice]);
        if (std::exchange(m_checksShown, root.checks) != root.checks || leads != m_isInTheLead)
            tellWatchers(leads);
    }

    void tellWatchers(bool leads)
    {
        if (!std::exchange(m_isInTheLead, leads) && !leads)
            return;
        m_arena.meter.showNow();
        m_origin.onNews({doubts(leads), 0, leads, true});
    }

    /// The model's nodes with several labels left. Once the rung is over, those that it needed for its proof.
    std::vector<int> doubts(bool goesOn) const
    {
        const Reduction reduction = m_origin.reduction.then(m_search->reduction());
        const auto isOpen = [&](int node) {
            const IndexRange own = m_search->problem().choicesOf(node);
            return bound() >= m_arena.cutoff()
                ? !goesOn
                : std::count(m_allowed.begin() + own.begin, m_allowed.begin() + own.end, 1) > 1;
        };
        std::vector<int> nodes;
        for (int node = 0; node < reduction.nodeCount(); ++node)
            if (isOpen(node))
                nodes.push_back(reduction.nodes[node]);
        for (const Reduction::Follower& follower : reduction.followers)
            if (isOpen(follower.leader))
                nodes.push_back(follower.parentNode);
        std::ranges::sort(nodes);
        return nodes;
    }

    std::shared_ptr<const Agreement> agreementInTheModel() const
    {
        return std::make_shared<const Agreement>(
            Agreement{m_origin.reduction.then(m_search->reduction()).nodes, m_search->root().agreement});
    }

    /// In a certificate, two choices that exclude each other cost nothing.
    Convexity proofInTheModel() const
    {
        const DenseProblem& problem = m_search->problem();
        Convexity proof = m_search->root().multipliers;
        for (int first = 0; first < problem.choiceCount(); ++first) {
            proof.nodes.push_back(m_origin.reduction.nodes[problem.nodeOf[first]]);
            proof.labels.push_back(m_origin.reduction.labels[first]);
            for (int second = 0; second < first; ++second)
                if (problem.excludes[first][second] && problem.costs[first][second] != 0)
                    proof.products.push_back({first, second, -problem.costs[first][second]});
        }
        return proof;
    }

    Arena& m_arena;
    const Origin& m_origin;
    /// As last measured: the gap, whether the labels that it leaves fit, and the price of a first bound on them.
    double m_measuredGap = forbidden;
    bool m_fits = false;
    double m_firstWork = 0;

    std::optional<LiftedSearch> m_search;
    /// Whether its problem is a part of the run's own dual, with nothing pruned or merged.
    bool m_isWhole = false;
    bool m_hasFailed = false;
    bool m_hasLed = false;
    /// As the arena and the watchers know them.
    Flags m_allowed;
    int m_checksShown = 0;
    bool m_isInTheLead = false;
};

} // namespace

std::unique_ptr<Technique> makeSemidefiniteRelaxation(Arena& arena)
{
    const Graph& graph = arena.problem.graph();
    // At a small scale, the tests want it on every problem that it can take.
    const bool suits = arena.settings.scale < 1 ? graph.highOrder.empty() && graph.linear.empty() : isDense(graph);
    return arena.origin && arena.origin->wantsSemidefinite && suits ? std::make_unique<SemidefiniteRelaxation>(arena)
                                                                    : nullptr;
}

} // namespace tightrope
