#include "core/search/branching/textbook_search.h"

#include "core/dual/ascent/sweep.h"
#include "core/dual/labelings/rounding.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{

namespace
{

class TextbookSearch
{
public:
    TextbookSearch(Goal& goal, const std::function<void(const Branch&)>& onBranch, const Limits& limits)
        : m_goal(goal)
        , m_onBranch(onBranch)
        , m_limits(limits)
    {
    }

    bool visit(Dual dual, Branch branch)
    {
        ++m_branches;
        Beliefs beliefs(dual.nodeCount());
        for (int iteration = 0; iteration < tuning::branching::textbookIterations && dual.bound() < forbidden;
             ++iteration)
            iterate(dual, dual.graph().sweepOrder(), {}, beliefs, m_limits);
        branch.bound = dual.bound();
        if (branch.path.empty())
            m_goal.raise(branch.bound);
        branch.splitNode = leastDecidedNode(dual, beliefs);
        branch.outcome = judge(dual, beliefs, branch);
        branch.best = m_goal.energy < forbidden ? std::min(m_goal.energy, m_goal.cutoff + m_goal.slack) : m_goal.cutoff;
        branch.costs = std::make_shared<const Dual>(dual);
        m_onBranch(branch);
        if (branch.outcome != Branch::Outcome::Split)
            return branch.outcome != Branch::Outcome::HandedOver;
        for (Label label = 0; label < dual.graph().labelCounts[branch.splitNode]; ++label) {
            if (!dual.isAlive(branch.splitNode, label))
                continue;
            Dual held = dual;
            held.fix(branch.splitNode, label);
            Branch child{branch.path};
            child.path.emplace_back(branch.splitNode, label);
            if (!visit(std::move(held), std::move(child)))
                return false;
        }
        return true;
    }

private:
    /// -1 if no node has a choice left.
    static int leastDecidedNode(const Dual& dual, const Beliefs& beliefs)
    {
        int chosen = -1;
        for (int node = 0; node < dual.nodeCount(); ++node)
            if (dual.aliveCount(node) > 1 && (chosen < 0 || beliefs.margins[node] < beliefs.margins[chosen] - 1e-6))
                chosen = node;
        return chosen;
    }

    Branch::Outcome judge(const Dual& dual, const Beliefs& beliefs, const Branch& branch)
    {
        if (branch.bound == forbidden)
            return Branch::Outcome::Impossible;
        if (branch.bound >= m_goal.cutoff)
            return Branch::Outcome::Beaten;
        Labeling labeling = beliefs.labels;
        roundLabels(dual, dual.graph().sweepOrder(), labeling);
        for (int node = 0; node < dual.nodeCount(); ++node)
            for (Label label = 0; !dual.isAlive(node, labeling[node]) && label < dual.graph().labelCounts[node];
                 ++label)
                labeling[node] = label;
        const double energy = dual.energy(labeling);
        if (branch.splitNode >= 0 && !(energy - m_goal.slack <= branch.bound))
            return m_branches < tuning::branching::maxTextbookBranches ? Branch::Outcome::Split
                                                                       : Branch::Outcome::HandedOver;
        const bool isBetter = energy < m_goal.energy;
        m_goal.offer(labeling, energy);
        return isBetter          ? Branch::Outcome::Solved
            : energy < forbidden ? Branch::Outcome::Beaten
                                 : Branch::Outcome::Impossible;
    }

    Goal& m_goal;
    const std::function<void(const Branch&)>& m_onBranch;
    const Limits& m_limits;
    int m_branches = 0;
};

} // namespace

bool searchByTheTextbook(const Dual& problem, Goal& goal, const std::function<void(const Branch&)>& onBranch,
                         const Limits& limits)
{
    return TextbookSearch(goal, onBranch, limits).visit(problem, {});
}

} // namespace tightrope
