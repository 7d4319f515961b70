#include "core/search/constraints/constraint_relaxation.h"

#include "core/dual/labelings/rounding.h"
#include "core/dual/storage/work.h"
#include "core/search/constraints/branch_and_cut.h"
#include "core/support/backend_failure.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"
#include "core/worker/worker.h"
#include <algorithm>
#include <optional>
#include <utility>

namespace tightrope
{

namespace
{

class ConstraintRelaxation : public Technique
{
public:
    explicit ConstraintRelaxation(Arena& arena)
        : m_arena(arena)
        , m_isContracted(!arena.origin->reduction.followers.empty())
        , m_ownNodes(indicesBelow(arena.problem.nodeCount()))
        , m_origin(m_isContracted ? Origin{.dual = arena.problem,
                                           .nodes = m_ownNodes,
                                           .reduction = Reduction::identity(arena.problem.graph().labelCounts),
                                           .workers = arena.origin->workers,
                                           .warn = arena.origin->warn}
                                  : *arena.origin)
        , m_host{[this] { return m_arena.cutoff(); }, [this] { return best(); },
                 [this](const Labeling& labels) { return offer(labels); }, m_origin.workers, arena.limits}
    {
    }

    double takeTurn(double work) override
    {
        const double before = m_work;
        try {
            if (!m_search)
                start();
            do
                step();
            while (m_work < before + work && !hasRetired() && !m_arena.isOver());
        } catch (const BackendFailure& failure) {
            m_origin.warn(failure.what() + std::string("; going on without the LP of the constraints"));
            m_hasFailed = true;
        }
        return m_work - before;
    }

    std::optional<double> askedShare() const override
    {
        const bool leads = !m_search || !m_search->hasBranched() || m_arena.cutoff() == forbidden;
        return leads ? std::optional(tuning::cuts::leadingShare) : std::nullopt;
    }

    bool goesFirst() const override
    {
        return !m_search || (!m_search->hasBranched() && m_work < tuning::cuts::maxWorkAlone);
    }
    double bound() const override { return m_bound; }
    bool hasRetired() const override
    {
        return m_hasFailed
            || (m_search && (m_search->isExhausted() || (!m_arena.settings.searches && m_search->hasAllCliques())));
    }

    void certify(Certificate& certificate) override
    {
        const double cutoff = m_arena.cutoff();
        // If a search has finished the proof, the multipliers are no part of it.
        const bool closes = m_root && m_root->bound >= cutoff;
        if (!m_root || certificate.closes || !(closes || m_arena.bound() < cutoff))
            return;
        const double gain = m_root->bound - m_arena.problem.bound();
        if (!closes && gain <= (certificate.proof ? certificate.proof->bound : 0))
            return;
        certificate.proof = std::make_shared<const Tightening>(Tightening{
            {}, {}, gain, m_formulation->multipliersOf(m_root->rows, m_root->prices, m_separator->cliques())});
        certificate.closes = closes;
    }

private:
    /// The best solve of the LP before it had any cut, which is what can be saved as a proof.
    struct Root {
        double bound;
        std::vector<Row> rows;
        std::vector<double> prices;
    };

    void noteRoot()
    {
        const PricedLp& lp = m_search->lp();
        if (std::isfinite(lp.bound()) && (m_search->hasAllCliques() || lp.bound() >= m_arena.cutoff()))
            m_root = {lp.bound(), lp.rows(), lp.prices()};
    }

    void start()
    {
        m_formulation.emplace(m_origin.dual, m_origin.nodes, m_isContracted ? m_origin.dual.constant : 0,
                              m_arena.limits);
        m_separator.emplace(*m_formulation);
        m_search.emplace(*m_formulation, *m_separator, m_host);
        m_whole.resize(m_origin.dual.nodeCount());
    }

    void step()
    {
        const bool isAtTheRoot = !m_search->hasAllCliques();
        m_search->step();
        if (isAtTheRoot && !m_isContracted)
            noteRoot();
        m_arena.raise(m_bound = std::max(m_bound, m_search->bound()));
        const double work = m_search->work();
        m_arena.meter.add(work - std::exchange(m_work, work));
    }

    Labeling best()
    {
        const Goal goal = m_arena.goal();
        if (goal.energy == forbidden)
            return {};
        m_origin.reduction.lift(goal.labeling, m_whole);
        Labeling labels(m_origin.nodes.size());
        std::ranges::transform(m_origin.nodes, labels.begin(), [this](int node) { return m_whole[node]; });
        return labels;
    }

    double offer(const Labeling& labels)
    {
        for (int position = 0; position < sizeOf(labels); ++position)
            m_whole[m_origin.nodes[position]] = labels[position];
        Labeling own = m_origin.reduction.project(m_whole);
        const Dual& problem = m_arena.problem;
        if (sizeOf(own) != problem.nodeCount())
            return 0;
        m_arena.offer(own);
        if (problem.graph().linear.empty()) {
            polishLabels(problem, problem.graph().sweepOrder(), own, 2);
            m_arena.offer(own);
        }
        return roundingWork(problem.graph().work());
    }

    Arena& m_arena;
    /// A contracted problem is tighter than its origin, and stands for itself. That leaves no proof in the model's
    /// terms.
    bool m_isContracted;
    std::vector<int> m_ownNodes;
    const Origin m_origin;
    const BranchAndCut::Host m_host;
    std::optional<Formulation> m_formulation;
    std::optional<Separator> m_separator;
    std::optional<BranchAndCut> m_search;
    std::optional<Root> m_root;
    /// Room for a labeling of the origin's dual.
    Labeling m_whole;
    double m_bound = -forbidden;
    double m_work = 0;
    bool m_hasFailed = false;
};

} // namespace

bool leadsWithConstraints(const Dual& problem)
{
    const Graph& graph = problem.graph();
    const FormulationSize size = formulationSize(problem, graph.linear.empty() ? 0 : tuning::cuts::maxColumns);
    // A circuit forbids much, yet has no conflicts to gather.
    if (graph.linear.empty() && 2 * size.gates > sizeOf(graph.pairs) + graph.cliqueCount() + sizeOf(graph.highOrder))
        return false;
    return size.forbidsSomething && size.entries <= tuning::cuts::maxEntries
        && size.labelColumns + size.tableColumns <= tuning::cuts::maxColumns && !graph.isAssignment()
        && (size.tableColumns == 0 || !graph.linear.empty());
}

std::unique_ptr<Technique> makeConstraintRelaxation(Arena& arena)
{
    return arena.origin && arena.origin->wantsConstraints && arena.settings.usesSimplex
            && leadsWithConstraints(arena.problem)
        ? std::make_unique<ConstraintRelaxation>(arena)
        : nullptr;
}

} // namespace tightrope
