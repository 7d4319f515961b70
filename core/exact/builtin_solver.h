#pragma once

#include "core/exact/exact_solver.h"
#include "core/search/settings.h"

namespace tightrope
{

class Arena;
struct Subproblem;

/// A depth-first dive, which is all that most problems need. What it leaves open goes to a Portfolio of
/// techniques.
class BuiltinSolver : public ExactSolver
{
public:
    explicit BuiltinSolver(SearchSettings settings = {}, int threads = 1)
        : m_settings(std::move(settings))
        , m_threads(threads)
    {
    }

    SearchResult solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const override;

private:
    SearchResult solveContracted(const Subproblem& contracted, Arena& arena, SearchRequest request) const;
    SearchSettings m_settings;
    int m_threads;
};

} // namespace tightrope
