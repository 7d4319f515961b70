#include "core/exact/simplex.h"

#include "core/support/limits.h"

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <algorithm>

namespace tightrope
{
namespace
{

constexpr double simplexTolerance = 1e-9;
/// Clp aborts the process on a cost near 1e25. Callers price its answers with the true costs.
constexpr double largestCost = 1e15;

class LimitWatcher : public ClpEventHandler
{
public:
    explicit LimitWatcher(const Limits& limits)
        : m_limits(&limits)
    {
    }

    int event(Event which) override { return which == endOfIteration && m_limits->reached() ? 0 : -1; }
    ClpEventHandler* clone() const override { return new LimitWatcher(*this); }

private:
    const Limits* m_limits;
};

} // namespace

void loadProgram(const LocalPolytope& program, ClpSimplex& simplex, const Limits& limits)
{
    std::vector<double> costs = program.costs;
    for (double& cost : costs)
        cost = std::clamp(cost, -largestCost, largestCost);
    simplex.setLogLevel(0);
    simplex.loadProblem(program.columnCount(), program.rowCount(), program.columnStarts.data(), program.rows.data(),
                        program.coefficients.data(), nullptr, program.upperBounds.data(), costs.data(),
                        program.sums.data(), program.sums.data());
    simplex.setPrimalTolerance(simplexTolerance);
    simplex.setDualTolerance(simplexTolerance);
    const LimitWatcher watcher(limits);
    simplex.passInEventHandler(&watcher);
}

} // namespace tightrope
