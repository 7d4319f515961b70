#pragma once

#include "core/run/explain.h"

namespace tightrope
{

/// Gives an explanation its verdict, by one of two proofs: a bound that meets the optimum, or a fractional point below
/// it. Each needs a margin for the rounding errors of costs that cancel.
class Judge
{
public:
    Judge(const Model& model, const Result& solved, Explanation& explanation);

    bool hasDecided() const { return m_explanation.verdict != Verdict::Undecided; }
    /// A bound of the paper's LP.
    void considerBound(double bound);
    /// A bound on the optimum that is better than the run's.
    void considerProof(double bound);
    /// The cost of a feasible point of it.
    void considerPoint(double value);

private:
    void decide(Verdict verdict, std::string reason);

    const Result& m_solved;
    Explanation& m_explanation;
    double m_energyLimit;
    double m_lowerBound;
    double m_cheapestPoint = forbidden;
    double m_error;
};

} // namespace tightrope
