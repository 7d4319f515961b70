#pragma once

#include "core/search/constraints/priced_lp.h"
#include "core/search/constraints/separator.h"
#include "core/support/frontier.h"
#include "core/support/random.h"
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace tightrope
{

class WorkerPool;

/// Solves a formulation in short steps. It adds the cliques that the LP violates, then Gomory's cuts, and then
/// branches on that LP, best first with dives. Labelings come from rounding, and from searches of the same kind on the
/// columns that the LP and the best labeling leave open. Its functions throw as the worker's do.
class BranchAndCut
{
public:
    /// Labelings have a label for each node of the formulation.
    struct Host {
        std::function<double()> cutoff;
        /// Empty if there is none.
        std::function<Labeling()> best;
        /// The labeling may be forbidden. Returns the work that it took.
        std::function<double(const Labeling&)> offer;
        WorkerPool& workers;
        const Limits& limits;
    };

    BranchAndCut(const Formulation& formulation, Separator& separator, const Host& host);

    void step();

    /// Whether the LP violates no more cliques. Until the next step, it has nothing but those and the program's rows.
    bool hasAllCliques() const { return m_phase != Phase::Cliques; }
    bool hasBranched() const { return m_phase == Phase::Tree; }
    bool isExhausted() const { return !m_node; }
    /// Holds for the labelings below the cutoff.
    double bound() const;
    const PricedLp& lp() const { return *m_lp; }
    /// Holds for those labelings too.
    const Box& box() const { return m_rootBox; }
    double work() const { return m_work + m_lp->work(); }

private:
    enum class Phase { Cliques, Cuts, Tree };

    struct Fix {
        int column;
        double value;
    };
    /// The fixes of a search node, on top of its parent's.
    struct Path {
        std::shared_ptr<const Path> parent;
        std::vector<Fix> fixes;
    };
    struct SearchNode {
        double bound = -forbidden;
        std::shared_ptr<const Path> path = {};
        /// How far its last decision has moved a column; zero once the gain of that is noted.
        double moved = 0;
        int rounds = 0;
    };
    /// What rounding a column down and up has gained, for each unit that it moved.
    struct History {
        std::array<double, 2> gains{};
        std::array<int, 2> counts{};
    };

    /// A search for labelings alone, in a part of its parent's box.
    BranchAndCut(const BranchAndCut& parent, Box box);

    // The root
    void stepAtTheRoot();
    bool solve(const Box& box);
    bool addViolated();
    bool haveCutsStalled() const;
    void fixAtTheRoot();
    void shrinkLp();

    // The tree
    void stepInTheTree();
    /// With all that follows from the conflicts. False if the box has no labeling left.
    bool applyFix(Box& box, Fix fix) const;
    std::optional<Box> boxOf(const Path* path) const;
    std::vector<Fix> fixesByReducedCosts(const Box& box) const;
    std::vector<int> fractionalColumns() const;
    int chooseColumn(const Box& box);
    void noteGain(int column, bool isUp, double gain, double moved);
    double expectedGain(int column, bool isUp) const;
    void branch(const Box& box);
    void closeNode();

    // Labelings
    void offerRounding();
    void offerFixed(const Box& box);
    Box boxNearby();
    void searchNearby();
    bool owesLabelings() const;

    const Formulation& m_formulation;
    Separator& m_separator;
    const Host& m_host;
    bool m_isNested = false;
    Box m_rootBox;
    std::optional<PricedLp> m_lp;
    Phase m_phase = Phase::Cliques;
    /// The root's bound after each round of this phase.
    std::vector<double> m_rootBounds;
    /// The root's last solve, for fixing more columns when the cutoff falls.
    std::vector<double> m_rootReducedCosts;
    double m_rootLpBound = -forbidden;
    double m_cutoffAtFixing = forbidden;

    /// The one at hand, and the others.
    std::optional<SearchNode> m_node = SearchNode();
    Frontier<SearchNode> m_open;
    long m_branchings = 0;
    std::vector<History> m_histories;
    History m_allHistory;

    Random m_random{1};
    double m_work = 0;
    double m_labelingWork = 0;
    /// The nodes that a nested search frees, as a multiple of those on which the LP and the best labeling differ.
    double m_nearbySize = 1.5;
    int m_searches = 0;
    int m_searchesInVain = 0;
};

} // namespace tightrope
