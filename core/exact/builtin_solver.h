#pragma once

#include "core/exact/exact_solver.h"

namespace tightrope
{

/// Branch and bound with variable elimination, pausing now and then for better labelings and bounds.
class BuiltinSolver : public ExactSolver
{
public:
    /// The first pause comes after the work of about `firstPause` iterations.
    explicit BuiltinSolver(bool eliminate = true, double firstPause = 300)
        : m_eliminate(eliminate)
        , m_firstPause(firstPause)
    {
    }

    SearchResult solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const override;

private:
    bool m_eliminate;
    double m_firstPause;
};

} // namespace tightrope
