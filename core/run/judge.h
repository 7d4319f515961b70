#pragma once

#include "core/model/precision.h"
#include "core/run/explain.h"

namespace tightrope
{

/// Gives an explanation its verdict, by one of two proofs: a bound that meets the optimum, or a fractional point below
/// it. Each needs a margin for the rounding errors of costs that cancel.
class Judge
{
public:
    /// The model may be a stand-in, and all values are then in its frame.
    Judge(const Model& model, const Precision& precision, const CostFrame& frame, const Result& solved,
          Explanation& explanation);

    /// Energies this close count as equal.
    double tolerance() const { return m_tolerance; }
    bool hasDecided() const { return m_explanation.verdict != Verdict::Undecided; }
    /// A bound of the paper's LP.
    void considerBound(double bound);
    /// A bound on the optimum that is better than the run's.
    void considerProof(double bound);
    /// The cost of a feasible point of it.
    void considerPoint(double value);

private:
    void decide(Verdict verdict, std::string reason);
    std::string inWords(double value) const;

    const Precision& m_precision;
    const Result& m_solved;
    Explanation& m_explanation;
    double m_energyLimit;
    double m_lowerBound;
    double m_cheapestPoint = forbidden;
    CostFrame m_frame;
    double m_tolerance;
    double m_error;
};

} // namespace tightrope
