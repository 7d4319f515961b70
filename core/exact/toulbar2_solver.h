#pragma once

#include "core/exact/exact_solver.h"

#include <string>

namespace tightrope
{

/// The toulbar2 program as a child process. Costs reach it as integers, rounded down, so its bounds stay valid.
/// If they span too wide a range for the slack, the result is not complete. Throws BackendFailure.
class Toulbar2Solver : public ExactSolver
{
public:
    Toulbar2Solver(std::string program, bool reparametrized)
        : m_program(std::move(program))
        , m_reparametrized(reparametrized)
    {
    }

    SearchResult solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const override;

private:
    std::string m_program;
    bool m_reparametrized;
};

} // namespace tightrope
