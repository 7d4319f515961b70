#pragma once

#include "core/exact/exact_solver.h"
#include "core/search/settings.h"

namespace tightrope
{

class Arena;
class Contraction;

/// A depth-first dive, which is all that most problems need. What it leaves open goes to the techniques of
/// `core/search`, which take turns.
class BuiltinSolver : public ExactSolver
{
public:
    explicit BuiltinSolver(SearchSettings settings = {}, int threads = 1)
        : m_settings(settings)
        , m_threads(threads)
    {
    }

    SearchResult solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const override;

private:
    /// Returns the work.
    double solveContracted(const Contraction& contraction, Arena& arena, SearchRequest request) const;
    SearchSettings m_settings;
    int m_threads;
};

} // namespace tightrope
