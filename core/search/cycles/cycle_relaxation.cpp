#include "core/search/cycles/cycle_relaxation.h"

#include "core/dual/labelings/cluster_flips.h"
#include "core/dual/labelings/rounding.h"
#include "core/dual/tightening/tightener.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

class CycleRelaxation : public Technique
{
public:
    explicit CycleRelaxation(Arena& arena)
        : m_arena(arena)
        , m_origin(*arena.origin)
        , m_hasCredit(arena.settings.usesSimplex && suitsClusterFlips(arena.problem.graph())
                      && sizeOf(arena.problem.graph().pairs)
                          <= tuning::cycles::sparseEdgesPerNode * arena.problem.nodeCount())
    {
    }

    double takeTurn(double work) override
    {
        const double before = m_work;
        if (!m_tightener)
            start();
        do
            step();
        while (m_work < before + work && !hasRetired() && !m_arena.isOver() && askedShare() != 0.0);
        if (askedShare() == 0.0 || bound() < m_arena.bound())
            leaveTheLead();
        return m_work - before;
    }

    std::optional<double> askedShare() const override
    {
        if (m_arena.energy() == forbidden)
            return 0;
        if (!m_tightener)
            return m_hasCredit ? tuning::cycles::shareOnCredit : tuning::cycles::trialShare;
        const double cutoff = m_arena.cutoff();
        if (m_tightener->isSettled())
            return m_arena.settings.searches
                    && cutoff - bound() < tuning::cycles::branchingGapShare * (cutoff - m_arena.problem.bound())
                ? std::nullopt
                : std::optional(0.0);
        return m_hasCredit && m_tightener->rounds() < tuning::cycles::roundsOnCredit
            ? std::optional(tuning::cycles::shareOnCredit)
            : std::nullopt;
    }

    double leastTurn() const override
    {
        return m_tightener || m_hasCredit ? 0
                                          : 2 * m_arena.settings.scale
                * (tuning::cycles::trialWork + tuning::cycles::trialIterations * m_arena.problem.graph().work());
    }

    double bound() const override { return m_tightener ? m_tightener->bound() : -forbidden; }
    bool hasRetired() const override { return m_tightener && m_tightener->isExhausted(); }

    void certify(Certificate& certificate) override
    {
        if (!m_tightener)
            return;
        leaveTheLead();
        const double cutoff = m_arena.cutoff();
        // If a search has finished the proof, the cycles are no part of it.
        const bool isOpen = m_arena.bound() < cutoff;
        if (!isOpen && bound() < cutoff)
            return;
        certificate = {.cycleCount = m_tightener->cycleCount(), .cycles = m_tightener->cycles()};
        const double own = m_tightener->ownBound();
        if (auto proof = (isOpen ? own > m_arena.problem.bound() : own >= cutoff) ? m_tightener->proof() : std::nullopt)
            certificate.proof = std::make_shared<const Tightening>(std::move(*proof));
        certificate.closes = certificate.proof && !isOpen;
    }

private:
    void start()
    {
        const SearchSettings& settings = m_arena.settings;
        m_tightener.emplace(
            m_origin.dual, m_origin.nodes,
            TightenerSettings{m_arena.cutoff(), settings.findsCycles, settings.usesSimplex, m_origin.warn},
            m_origin.workers, m_arena.limits);
        m_tightener->addCycles(m_origin.knownCycles);
    }

    void step()
    {
        const bool wasSettled = m_tightener->isSettled();
        const bool hasPoint = m_tightener->step(m_arena.cutoff());
        if (hasPoint)
            offerRounding();
        if (!wasSettled && m_tightener->isSettled())
            removeLabels();
        m_arena.raise(bound());
        const double work = m_tightener->work() + m_flippingWork;
        m_arena.meter.add(work - std::exchange(m_work, work));
        if (!hasPoint || m_tightener->hasBranched())
            return;
        m_arena.meter.showNow();
        m_isInTheLead = true;
        m_origin.onNews({doubts(), m_tightener->cycleCount(), true});
    }

    void offerRounding()
    {
        Labeling whole(m_origin.dual.nodeCount());
        m_tightener->writeLabels(whole);
        Labeling labels = m_origin.reduction.project(whole);
        const Dual& problem = m_arena.problem;
        if (sizeOf(labels) != problem.nodeCount())
            return;
        polishLabels(problem, problem.graph().sweepOrder(), labels, 2);
        if (m_hasCredit && m_flippingWork <= tuning::clusters::workShare * m_tightener->work()) {
            m_flippingWork += flipClusters(problem, labels, tuning::clusters::passes, m_random);
            fuseLabelings(problem, m_arena.goal().labeling, labels);
            m_flippingWork += flipClusters(problem, labels, tuning::clusters::passes, m_random);
        }
        m_arena.offer(labels);
    }

    void removeLabels()
    {
        for (const auto& [node, label] : m_tightener->uselessLabels())
            if (const int own = m_origin.reduction.findNode(node); own >= 0)
                if (const Label found = m_origin.reduction.findLabel(own, label); found >= 0)
                    m_arena.removeLabel(own, found);
    }

    std::vector<int> doubts() const
    {
        return m_tightener->hasBranched() ? std::vector(m_origin.nodes.begin(), m_origin.nodes.end())
            : bound() >= m_arena.cutoff() ? std::vector<int>()
                                          : m_tightener->doubts();
    }

    void leaveTheLead()
    {
        if (std::exchange(m_isInTheLead, false))
            m_origin.onNews({doubts(), m_tightener->cycleCount(), false});
    }

    Arena& m_arena;
    const Origin& m_origin;
    /// On a sparse cut problem, cycles nearly always pay.
    bool m_hasCredit;
    std::optional<Tightener> m_tightener;
    Random m_random{1};
    double m_work = 0;
    double m_flippingWork = 0;
    /// As watchers see it.
    bool m_isInTheLead = false;
};

} // namespace

std::unique_ptr<Technique> makeCycleRelaxation(Arena& arena)
{
    return arena.origin && arena.origin->wantsCycles && arena.mayExpandTables()
        ? std::make_unique<CycleRelaxation>(arena)
        : nullptr;
}

} // namespace tightrope
