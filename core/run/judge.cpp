#include "core/run/judge.h"

#include "core/confine/progress.h"
#include "core/support/numbers.h"

#include <fmt/core.h>

namespace tightrope
{

Judge::Judge(const Model& model, const Result& solved, Explanation& explanation)
    : m_solved(solved)
    , m_explanation(explanation)
    , m_energyLimit(model.energyLimit)
    , m_lowerBound(solved.lowerBound)
    , m_error(1e-13 * costRange(model).negativeMass)
{
}

void Judge::considerBound(double bound)
{
    if (m_solved.energy == forbidden && bound - m_error >= m_energyLimit)
        decide(Verdict::Tight, "There is no labeling, and the LP shows that.");
    else if (m_solved.energy < forbidden && m_solved.energy - bound + m_error <= optimalityTolerance(m_solved.energy))
        decide(Verdict::Tight,
               fmt::format("The LP bound meets the energy {} of a labeling.", formatEnergy(m_solved.energy)));
}

void Judge::considerProof(double bound)
{
    m_lowerBound = std::max(m_lowerBound, bound - m_error);
    considerPoint(m_cheapestPoint);
}

// A point beyond the file's bound on the total is no more feasible than the labelings are.
void Judge::considerPoint(double value)
{
    m_cheapestPoint = std::min(m_cheapestPoint, value);
    if (!(value + m_error < std::min(m_lowerBound, m_energyLimit) - optimalityTolerance(value)))
        return;
    const double least = m_solved.status == Status::Optimal ? m_solved.energy : m_lowerBound;
    decide(Verdict::Loose,
           m_solved.lowerBound == forbidden
               ? "There is no labeling, yet the LP has a feasible point."
               : fmt::format("A fractional point costs {}, and no labeling costs less than {}.", formatEnergy(value),
                             formatEnergy(least)));
}

void Judge::decide(Verdict verdict, std::string reason)
{
    if (hasDecided())
        return;
    m_explanation.verdict = verdict;
    m_explanation.reason = std::move(reason);
}

} // namespace tightrope
