// Lawler's method (1972). A cell is a set of labelings whose best is known. Without that one, the cell falls into a
// smaller cell for each node: the labelings that first differ from it there. Cells are taken in the order of their
// best labelings, so that no more are split than the list has entries.
#include "core/alternatives/enumeration.h"

#include <algorithm>
#include <map>

namespace tightrope
{

namespace
{

/// The labelings that are like `best` at the variables before `first`, and have none of the banned labels there.
struct Cell {
    Changes best;
    int first = -1;
    Labeling banned = {};
};

class Enumeration
{
public:
    Enumeration(Vicinity& vicinity, const Subproblem& piece, double cutoff, Pool& pool)
        : m_vicinity(vicinity)
        , m_piece(piece)
        , m_cutoff(cutoff)
        , m_pool(pool)
        , m_labeling(vicinity.optimum())
    {
    }

    void run()
    {
        m_cells.emplace(0, Cell());
        while (!m_cells.empty() && m_cells.begin()->first < cutoff()) {
            const Cell cell = std::move(m_cells.extract(m_cells.begin()).mapped());
            for (const auto& [variable, label] : cell.best)
                m_labeling[variable] = label;
            split(cell);
            for (const auto& [variable, label] : cell.best)
                m_labeling[variable] = m_vicinity.optimum()[variable];
            m_cells.erase(m_cells.lower_bound(cutoff()), m_cells.end());
        }
    }

private:
    double cutoff() const { return std::min(m_cutoff, m_pool.cutoff()); }

    std::optional<Subproblem> pieceOf(const Cell& cell) const
    {
        const Reduction& reduction = m_piece.reduction;
        Dual dual = m_piece.dual;
        for (int node = 0; node < dual.nodeCount() && reduction.nodes[node] <= cell.first; ++node) {
            const int variable = reduction.nodes[node];
            for (Label own = 0; own < dual.graph().labelCounts[node]; ++own) {
                const Label label = reduction.labelsOf(node)[own];
                if (variable < cell.first ? label != m_labeling[variable] : std::ranges::count(cell.banned, label) > 0)
                    dual.forbid(node, own);
            }
        }
        return m_vicinity.reduce(std::move(dual), reduction, cutoff());
    }

    void split(const Cell& cell)
    {
        std::optional<Subproblem> piece = pieceOf(cell);
        while (piece && piece->dual.nodeCount() > 0 && cutoff() > 0) {
            const Labeling best = piece->reduction.project(m_labeling);
            // Pruning takes a cell's best labeling only when the cutoff has come down to it.
            if (best.empty())
                return;
            const int variable = piece->reduction.nodes[0];
            Dual without = piece->dual;
            without.forbid(0, best[0]);
            if (const auto next = m_vicinity.bestBelow(without, cutoff())) {
                Cell part{m_vicinity.changesOf(piece->reduction, *next), variable,
                          variable == cell.first ? cell.banned : Labeling()};
                part.banned.push_back(m_labeling[variable]);
                const Price price = m_vicinity.price(part.best);
                m_pool.offer(part.best, price);
                m_cells.emplace(price.excess, std::move(part));
            }
            piece->dual.fix(0, best[0]);
            piece = m_vicinity.reduce(std::move(piece->dual), piece->reduction, cutoff());
        }
    }

    Vicinity& m_vicinity;
    const Subproblem& m_piece;
    double m_cutoff;
    Pool& m_pool;
    /// The best of the cell at hand.
    Labeling m_labeling;
    std::multimap<double, Cell> m_cells;
};

} // namespace

void Pool::offer(const Changes& changes, Price price)
{
    if (price.excess < m_cutoff && !changes.empty())
        m_entries.emplace(price, changes);
    if (sizeOf(m_entries) > m_capacity)
        m_entries.erase(std::prev(m_entries.end()));
}

double Pool::cutoff() const
{
    if (sizeOf(m_entries) < m_capacity)
        return m_cutoff;
    return std::min(m_cutoff, m_vicinity.cutoffBelow(m_entries.empty() ? 0 : m_entries.rbegin()->first.excess));
}

void enumerate(Vicinity& vicinity, const Subproblem& piece, double cutoff, Pool& pool)
{
    Enumeration(vicinity, piece, cutoff, pool).run();
}

} // namespace tightrope
