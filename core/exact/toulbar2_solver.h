#pragma once

#include "core/exact/exact_solver.h"

#include <stdexcept>
#include <string>

namespace tightrope
{

/// An outside solver is missing, has died, or has given an answer that does not check out.
class BackendFailure : public std::runtime_error
{
public:
    using std::runtime_error::runtime_error;
};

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
