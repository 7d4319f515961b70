#include "core/search/buckets/bucket_search.h"

#include "core/dual/storage/to_model.h"
#include "core/search/buckets/elimination.h"
#include "core/search/buckets/tree_search.h"
#include "core/support/frontier.h"
#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <utility>

namespace tightrope
{
namespace
{

/// Labels for the first vertices of the tree.
struct Prefix {
    double bound;
    Labeling labels = {};
    /// The tables' bound, and their charges for those labels.
    double cost = bound;
    /// Of its last search, or a guess at that.
    double work = 0;
};

/// The search on one set of tables.
class Stage
{
public:
    Stage(Arena& arena, Reduction reduction, std::unique_ptr<JoinGraph> graph, double cacheBytes, double prefixWork)
        : m_arena(arena)
        , m_reduction(std::move(reduction))
        , m_graph(std::move(graph))
        , m_tree(m_graph->outline(), m_graph->labelCounts(), SubtreeCache::maxContexts)
        , m_cache(cacheBytes, arena.threads > 1)
        , m_frontier({m_graph->bound()})
        , m_prefixWork(prefixWork)
        , m_ceiling(m_graph->bound())
    {
    }

    double bound() const { return m_frontier.bound(); }
    double work() const { return m_work; }

    /// What it will take to reach the cutoff, if the work goes on growing with the ceiling as it has.
    double workLeft() const
    {
        return m_lastPassWork < m_prefixWork
            ? forbidden
            : m_lastPassWork * std::pow(tuning::buckets::passGrowth, (m_arena.cutoff() - bound()) / m_step);
    }

    void search(double work)
    {
        const double end = m_work + work;
        // Longer searches leave fewer prefixes.
        if (m_frontier.outgrows(m_arena.limits, sizeof(Prefix) + 64 * sizeof(Label)))
            m_prefixWork *= 2;
        while (m_work < end && !m_arena.isOver()) {
            if (bound() >= m_ceiling)
                raiseCeiling();
            const int threads = m_lastPassWork > m_prefixWork ? m_arena.threads : 1;
            parallelFor(threads, threads, [&](int) {
                TreeSearch search(*m_graph, m_tree, m_cache, m_arena.limits);
                m_frontier.work(
                    m_ceiling, [&] { return m_work < end; },
                    [&](Prefix prefix) {
                        const double before = search.work();
                        std::vector<Prefix> rest = explore(search, std::move(prefix));
                        m_work += search.work() - before;
                        m_arena.meter.add(search.work() - before);
                        return rest;
                    });
            });
            m_arena.raise(bound());
        }
    }

private:
    void raiseCeiling()
    {
        const double passWork = m_work - std::exchange(m_workBeforePass, m_work);
        const double cutoff = m_arena.cutoff();
        if (m_step == 0)
            m_step = std::min(cutoff - bound(), 1 + std::abs(bound())) / 64;
        else if (m_lastPassWork > 0)
            m_step *= std::clamp(
                std::log(tuning::buckets::passGrowth) / std::log(std::max(1.01, passWork / m_lastPassWork)), 0.5, 1.5);
        m_lastPassWork = passWork;

        m_ceiling =
            bound() + 1.7 * m_step > cutoff ? cutoff : std::max(bound() + m_step, std::nextafter(bound(), forbidden));
    }

    std::vector<Prefix> explore(TreeSearch& search, Prefix prefix)
    {
        const double cutoff = m_arena.cutoff();
        if (prefix.bound >= cutoff)
            return {};
        search.startFrom(prefix.labels);
        if (prefix.work > m_prefixWork && prefix.labels.size() < m_tree.vertices.size())
            return split(prefix, search.nextCosts(), cutoff);
        const double ceiling = std::min(m_ceiling, cutoff);
        const double before = search.work();
        const auto rest = search.solve(ceiling - prefix.cost, tuning::buckets::overtime * m_prefixWork);
        prefix.work = search.work() - before;
        if (rest && rest->isExact) {
            m_arena.offer(m_reduction, search.recover(rest->value));
            return {};
        }
        if (rest)
            prefix.bound = std::max(ceiling, prefix.cost + rest->value);
        return {std::move(prefix)};
    }

    std::vector<Prefix> split(const Prefix& prefix, std::span<const double> costs, double cutoff) const
    {
        const auto active = std::ranges::count_if(costs, [&](double cost) { return prefix.cost + cost < m_ceiling; });
        std::vector<Prefix> parts;
        for (Label label = 0; label < sizeOf(costs); ++label) {
            const double cost = prefix.cost + costs[label];
            if (cost >= cutoff)
                continue;
            parts.push_back(
                {cost, prefix.labels, cost, cost < m_ceiling ? prefix.work / static_cast<double>(active) : 0});
            parts.back().labels.push_back(label);
        }
        return parts;
    }

    Arena& m_arena;
    Reduction m_reduction;
    std::unique_ptr<JoinGraph> m_graph;
    PseudoTree m_tree;
    SubtreeCache m_cache;
    Frontier<Prefix> m_frontier;
    double m_prefixWork;
    double m_ceiling;
    double m_step = 0;
    std::atomic<double> m_work = 0;
    double m_workBeforePass = 0;
    double m_lastPassWork = 0;
};

class BucketSearch : public Technique
{
public:
    explicit BucketSearch(Arena& arena)
        : m_arena(arena)
        , m_prefixWork(arena.settings.scale * tuning::buckets::prefixWork)
        , m_ownEntries(expandedEntries(arena.problem.graph()))
        , m_entries(arena.settings.scale * tuning::buckets::firstEntries)
        , m_ranks(arena.problem.nodeCount())
    {
    }

    double takeTurn(double work) override
    {
        if (!m_stage || wantsLargerTables())
            return build();
        const double before = m_stage->work();
        m_stage->search(std::min(work, std::max({m_prefixWork, m_buildWork - before, before / 4})));
        m_bound = std::max(m_bound, m_stage->bound());
        return m_stage->work() - before;
    }

    double leastTurn() const override
    {
        return m_stage ? (wantsLargerTables() ? tuning::buckets::stageGrowth * m_buildWork : 0)
                       : m_arena.settlingWork() + tuning::buckets::firstWorkPerEntry * m_ownEntries;
    }
    double bound() const override { return m_bound; }
    bool hasRetired() const override { return m_hasRetired; }

private:
    static double cacheBytes(double entries) { return 4 * entries; }
    bool hasRoomFor(double entries) const
    {
        const double bytes = sizeof(double) * (entries + m_ownEntries) + cacheBytes(entries);
        return entries <= tuning::buckets::maxEntries && m_arena.limits.canAllocate(1.5 * bytes)
            && (m_builtEntries == 0
                || bytes <= std::max(tuning::buckets::firstTableBytes,
                                     tuning::buckets::tableBytesPerWork * m_arena.meter.total()));
    }

    /// The size of the next tables; zero if those that fit would not be worth building.
    double nextEntries() const
    {
        for (double growth = tuning::buckets::stageGrowth; growth >= 2; growth /= 1.5)
            if (hasRoomFor(growth * m_entries))
                return growth * m_entries;
        return 0;
    }

    bool wantsLargerTables() const
    {
        // Threads speed the search up more than the tables.
        const double price = tuning::buckets::stageGrowth * m_buildWork * std::sqrt(m_arena.threads);
        const double left = m_stage->workLeft();
        const bool isDue = left > tuning::buckets::hopelessWork * price
            ? m_stage->work() >= m_buildWork
            : left > price && m_stage->work() >= tuning::buckets::stayingShare * price;
        return isDue && nextEntries() > 0;
    }

    /// Starts from the last stage's order.
    std::optional<EliminationPlan> planFor(const Subproblem& part)
    {
        const std::vector<int>& nodes = part.reduction.nodes;
        std::vector<int> hint = indicesBelow(sizeOf(nodes));
        std::ranges::stable_sort(hint, {}, [&](int node) { return m_ranks[nodes[node]]; });
        auto plan = planCarefully(part.dual.graph(), hint, tuning::buckets::planningPerEntry * m_entries,
                                  m_arena.limits, m_arena.threads);
        for (int rank = 0; plan && rank < sizeOf(nodes); ++rank)
            m_ranks[nodes[plan->order[rank]]] = rank;
        return plan;
    }

    double build()
    {
        const bool isFirst = !m_stage;
        m_stage.reset();
        Subproblem rest = m_arena.reduced();
        const Graph& graph = rest.dual.graph();
        m_buildWork = m_arena.settlingWork();
        m_entries = isFirst ? m_entries + expandedEntries(graph) : std::max(m_entries, nextEntries());
        const auto plan = hasRoomFor(m_entries) ? planFor(rest) : std::nullopt;
        m_hasRetired = !plan;
        if (!plan)
            return m_buildWork;
        auto tables = makeTables(rest.dual, plan->order);
        m_builtEntries = tables->outline().entries;
        for (double gain = forbidden; useTables(*tables, rest.reduction)
             && tuning::buckets::patience * gain > m_arena.cutoff() - tables->bound();) {
            gain = -tables->bound();
            tables->iterate();
            gain += tables->bound();
        }
        m_buildWork += plan->planningWork + tables->work();
        m_stage.emplace(m_arena, std::move(rest.reduction), std::move(tables), cacheBytes(m_entries), m_prefixWork);
        return m_buildWork;
    }

    /// With many labels, tables grow in steps larger than a stage. Stages that would only repeat the last are left out.
    std::unique_ptr<JoinGraph> makeTables(const Dual& dual, const std::vector<int>& order)
    {
        const Model model = toModel(dual, true, m_arena.limits, m_entries / (1 + dual.graph().cliqueCount()));
        MiniBuckets outline = MiniBuckets::within(model, order, m_entries);
        while (!outline.isExact() && outline.entries < tuning::buckets::leastGrowth * m_builtEntries
               && nextEntries() > 0)
            outline = MiniBuckets::within(model, order, m_entries = nextEntries());
        return std::make_unique<JoinGraph>(model, std::move(outline), m_arena.cutoff(), m_arena.meter, m_arena.limits,
                                           m_arena.threads);
    }

    /// Returns whether they could do better.
    bool useTables(const JoinGraph& tables, const Reduction& reduction)
    {
        Labeling labeling(tables.labelCounts().size());
        tables.labelGreedily(tables.outline().order, labeling);
        m_arena.offer(reduction, labeling);
        m_bound = std::max(m_bound, tables.bound());
        m_arena.raise(m_bound);
        return !tables.outline().isExact() && !m_arena.isOver();
    }

    Arena& m_arena;
    std::optional<Stage> m_stage;
    double m_prefixWork;
    double m_ownEntries;
    double m_entries;
    /// Each node's place in the last order.
    std::vector<int> m_ranks;
    double m_builtEntries = 0;
    double m_buildWork = 0;
    double m_bound = -forbidden;
    bool m_hasRetired = false;
};

} // namespace

std::unique_ptr<Technique> makeBucketSearch(Arena& arena)
{
    return arena.problem.graph().linear.empty() && arena.mayExpandTables() ? std::make_unique<BucketSearch>(arena)
                                                                           : nullptr;
}

} // namespace tightrope
