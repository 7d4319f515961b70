#pragma once

#include "core/model/precision.h"

// The one place that decides what is proved. It keeps the best labeling's energy and the best bound as compensated
// sums in the model's terms. The solver may work on a shifted or scaled stand-in, so what it reads and writes here are
// *values* in the frame of its present stage.
namespace tightrope
{

/// A run may stop once its gap is within either. Zero asks for the proof.
struct GapTarget {
    double absolute = 0;
    /// As a share of the energy's size.
    double relative = 0;
    /// The other way round: a gap that is wanted even where `optimal` would allow a larger one.
    double finest = forbidden;

    double at(double energy) const { return std::max(absolute, relative > 0 ? relative * std::abs(energy) : 0); }
};

/// Not thread-safe; Progress guards it.
class Ledger
{
public:
    Ledger(const Model& model, const Precision& precision, GapTarget target);

    const CostFrame& frame() const { return m_frame; }
    void setFrame(const CostFrame& frame);

    // Each of these returns whether it has changed anything.
    bool takeEnergy(const Sum& energy, bool winsTies);
    /// Takes a value computed from reparametrized costs, less the allowance for their rounding errors. It need only
    /// hold for labelings below cutoff().
    bool raiseBound(double value);
    /// The same for one that holds for all labelings, and so need not stop at the cutoff.
    bool raiseFirmBound(double value) { return raiseBounds(lessAllowance(value)); }
    /// For a proof that no labeling is better than the best one known, if any is.
    bool closeGap();

    // In the model's terms.
    const Sum& energy() const { return m_energy; }
    const Sum& bound() const { return m_bound; }
    /// Before it is rounded up to an energy that a labeling can have.
    double unroundedBound() const { return m_unroundedBound.value(); }
    /// The gap that this run has to close.
    double tolerance() const;

    // In the frame's.
    /// Only labelings below this are still of interest.
    double cutoff() const { return m_cutoff; }
    /// How far a search may stay above the optimum with the stage still ending as asked.
    double slack() const;
    /// The part of the slack that is rounding alone, for searches that must find the optimum itself.
    double roundingSlack() const;

    bool isProved() const { return closes(m_bound, tolerance()); }
    bool isGapReached() const;
    /// Whether it is proved as far as the arithmetic of this stage goes.
    bool isStageProved() const { return closes(m_bound, stageTolerance()); }
    /// Whether this value alone, as a bound, would end the stage.
    bool isDoneBy(double value) const;
    /// Gives up the tolerance that it aims at for the one that `optimal` promises.
    void settleForPromise() { m_hasSettled = true; }
    bool keepsPromise() const { return closes(m_bound, m_precision.promisedGap(m_bound)); }

private:
    bool closes(const Sum& bound, double gap) const { return bound.value() == forbidden || m_energy - bound <= gap; }
    double stageTolerance() const;
    Sum lessAllowance(double value) const;
    bool raiseBounds(const Sum& unrounded);
    void lowerCutoff();

    const Precision& m_precision;
    double m_energyLimit;
    GapTarget m_target;
    CostFrame m_frame;
    Sum m_energy{forbidden};
    Sum m_bound{-forbidden};
    Sum m_unroundedBound{-forbidden};
    double m_cutoff = forbidden;
    bool m_hasSettled = false;
};

} // namespace tightrope
