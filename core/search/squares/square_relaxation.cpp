#include "core/search/squares/square_relaxation.h"

#include "core/dual/flow/roof_dual.h"
#include "core/dual/storage/structure.h"
#include "core/search/squares/square_dual.h"
#include "core/support/limits.h"
#include "core/support/tuning.h"

namespace tightrope
{
namespace
{

/// It works in passes, each twice as long as the one before: a cooling for the bound, and then a rounding.
class SquareRelaxation : public Technique
{
public:
    SquareRelaxation(Arena& arena, std::vector<CycleSide> sides)
        : m_arena(arena)
        , m_sides(std::move(sides))
        , m_warmest(tuning::squares::warmestShare * usualStrength(arena.problem.graph()))
        , m_length(static_cast<int>(tuning::squares::iterationsPerWidth * std::sqrt(arena.problem.nodeCount())))
    {
    }

    double takeTurn(double work) override
    {
        if (!m_dual)
            m_dual.emplace(m_problem.emplace(m_arena.problem, std::move(m_sides), m_arena.limits));
        const double before = m_work;
        do
            step();
        while (m_work < before + work && !m_arena.isOver() && !hasRetired());
        return m_work - before;
    }

    std::optional<double> askedShare() const override { return m_passes == 0 ? std::optional(1.0) : std::nullopt; }
    bool goesFirst() const override { return m_passes == 0; }
    double bound() const override { return m_bound; }
    bool hasRetired() const override { return m_passes > 0 && !m_arena.settings.searches; }

private:
    void step()
    {
        const bool isRounding = m_done >= m_length;
        for (int left = tuning::squares::iterationsPerStep; left > 0; --left, ++m_done) {
            m_arena.limits.throwIfReached();
            if (isRounding)
                m_dual->reinforce(tuning::squares::reinforcement);
            m_dual->iterate(m_warmest * std::pow(tuning::squares::cooling, std::min(1.0, 1.0 * m_done / m_length)));
            m_arena.meter.add(m_dual->work());
            m_work += m_dual->work();
        }
        if (!isRounding)
            m_arena.raise(m_bound = std::max(m_bound, m_dual->bound()));
        if (2 * m_done >= m_length)
            offer(m_dual->rounded(m_arena.problem));
        if (m_done >= (1 + tuning::squares::roundingShare) * m_length) {
            offer(expanded(m_dual->rounded(m_arena.problem)));
            m_dual->bound();
            m_done = 0;
            m_length *= 2;
            ++m_passes;
        }
    }

    /// The rounding has the right regions, but flaws where they meet.
    Labeling expanded(Labeling labeling) const
    {
        const std::vector<int>& counts = m_arena.problem.graph().labelCounts;
        const int labels = m_arena.settings.flow ? std::ranges::max(counts) : 0;
        Labeling uniform(labeling.size());
        for (int move = 0; move < 2 * labels; ++move) {
            std::ranges::transform(counts, uniform.begin(), [&](int own) { return std::min(move % labels, own - 1); });
            fuseByFlow(m_arena.problem, uniform, labeling, m_arena.limits);
        }
        return labeling;
    }

    void offer(const Labeling& labeling)
    {
        m_arena.offer(labeling);
        if (Labeling best = m_arena.goal().labeling; m_arena.settings.flow && !best.empty()) {
            fuseByFlow(m_arena.problem, labeling, best, m_arena.limits);
            m_arena.offer(best);
        }
    }

    Arena& m_arena;
    /// Until the first turn.
    std::vector<CycleSide> m_sides;
    std::optional<SquareProblem> m_problem;
    std::optional<SquareDual> m_dual;
    double m_warmest;
    /// Of this pass's cooling, and how far the pass has come.
    int m_length;
    int m_done = 0;
    int m_passes = 0;
    double m_bound = -forbidden;
    double m_work = 0;
};

} // namespace

std::unique_ptr<Technique> makeSquareRelaxation(Arena& arena)
{
    const Graph& graph = arena.problem.graph();
    if (!arena.origin || !arena.origin->isOfPicture || !graph.hasOnlyPairs()
        || graph.nodeCount() < arena.settings.scale * tuning::squares::leastNodes
        || !(arena.problem.bound() < forbidden))
        return nullptr;
    std::vector<CycleSide> sides = shortCycles(graph);
    const bool suits = sizeOf(sides) >= 4 * tuning::squares::leastCyclesPerNode * graph.nodeCount()
        && arena.limits.canAllocate(SquareDual::bytesFor(sizeOf(graph.pairs), sizeOf(sides)));
    return suits ? std::make_unique<SquareRelaxation>(arena, std::move(sides)) : nullptr;
}

} // namespace tightrope
