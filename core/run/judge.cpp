#include "core/run/judge.h"

#include "core/support/numbers.h"

#include <fmt/core.h>

namespace tightrope
{

Judge::Judge(const Model& model, const Precision& precision, const CostFrame& frame, const Result& solved,
             Explanation& explanation)
    : m_precision(precision)
    , m_solved(solved)
    , m_explanation(explanation)
    , m_energyLimit(model.energyLimit)
    , m_lowerBound(solved.lowerBound)
    , m_frame(frame)
{
    const double known = solved.energy < forbidden ? solved.energy : precision.range().lowest;
    m_tolerance = known < forbidden ? precision.tolerance(Sum(known)) : 0;
    m_error = known < forbidden ? roundingAllowance(known, precision.range().negativeMass) : 0;
    // Where rounding errors are small beside the costs, they only widen the tolerance.
    if (1e3 * m_error < precision.spacing().usualDistance)
        m_tolerance = std::max(m_tolerance, 10 * m_error);
}

std::string Judge::inWords(double value) const
{
    return formatEnergy(m_frame.energyOf(value).value());
}

void Judge::considerBound(double bound)
{
    if (m_solved.energy == forbidden && bound - m_error >= m_energyLimit)
        decide(Verdict::Tight, "There is no labeling, and the LP shows that.");
    else if (m_solved.energy < forbidden && m_solved.energy - bound + m_error <= m_tolerance)
        decide(Verdict::Tight,
               fmt::format("The LP bound meets the energy {} of a labeling.", inWords(m_solved.energy)));
}

void Judge::considerProof(double bound)
{
    m_lowerBound = std::max(m_lowerBound, m_precision.roundUp(Sum(bound - m_error)).value());
    considerPoint(m_cheapestPoint);
}

// A point beyond the file's bound on the total is no more feasible than the labelings are.
void Judge::considerPoint(double value)
{
    m_cheapestPoint = std::min(m_cheapestPoint, value);
    if (!(value + m_error < std::min(m_lowerBound, m_energyLimit) - m_tolerance))
        return;
    const double least = m_solved.status == Status::Optimal ? m_solved.energy : m_lowerBound;
    decide(Verdict::Loose,
           m_solved.lowerBound == forbidden
               ? "There is no labeling, yet the LP has a feasible point."
               : fmt::format("A fractional point costs {}, and no labeling costs less than {}.", inWords(value),
                             inWords(least)));
}

void Judge::decide(Verdict verdict, std::string reason)
{
    if (hasDecided())
        return;
    m_explanation.verdict = verdict;
    m_explanation.reason = std::move(reason);
}

} // namespace tightrope
