#pragma once

#include "core/search/branching/branch_and_bound.h"
#include "core/search/technique.h"
#include "core/support/frontier.h"

namespace tightrope
{

/// Branch and bound whose bound keeps rising (Allouche et al. 2015): a short depth-first dive from the open branch of
/// least bound, again and again. An open branch keeps only its labels, and gets its messages from the root.
class BestFirst : public Technique
{
public:
    explicit BestFirst(Arena& arena);

    /// The first dive, which is all that most problems need. Returns its work, which is at most about `budget`.
    double begin(double budget);
    /// About what it will take, unless it finishes early.
    double firstDiveWork() const;
    double takeTurn(double work) override;
    double bound() const override { return m_frontier.bound(); }
    long labelsLeft() const { return m_searches.front().labelsLeft(); }

private:
    std::vector<OpenBranch> dive(BranchAndBound& search, const OpenBranch& branch) const;

    Arena& m_arena;
    /// One for each thread.
    std::vector<BranchAndBound> m_searches;
    Frontier<OpenBranch> m_frontier;
    std::optional<Dual> m_root;
    /// Infinite for a search that is only depth-first.
    double m_scale;
    double m_diveWork;
};

} // namespace tightrope
