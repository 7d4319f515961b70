#pragma once

#include "core/confine/ledger.h"
#include "core/confine/reporter.h"

namespace tightrope
{

/// What a run has established, shared by its threads: the best labeling, priced in the original model, and the Ledger
/// with the bound. Each change goes to the Reporter. Energies and bounds are values in the ledger's frame.
class Progress
{
public:
    Progress(const Model& model, const Precision& precision, std::span<const Fixing> fixings, GapTarget gapTarget,
             Reporter& reporter);

    const Model& model() const { return m_model; }
    const Precision& precision() const { return m_precision; }
    std::span<const Fixing> fixings() const { return m_fixings; }

    void offer(const Labeling& labeling, bool winsTies = false);
    /// Empty if there is none yet.
    Labeling labeling() const;
    double energy() const;
    /// A copy, as it stands.
    Ledger ledger() const;

    // Ledger says what these mean.
    void setFrame(const CostFrame& frame);
    void raiseBound(double bound);
    void raiseFirmBound(double bound);
    void closeGap();
    void settleForPromise();
    double slack() const { return ledger().slack(); }
    double roundingSlack() const { return ledger().roundingSlack(); }
    double cutoff() const { return ledger().cutoff(); }
    bool isProved() const { return ledger().isStageProved(); }
    bool isInfeasible() const { return ledger().bound().value() == forbidden; }
    bool isGapReached() const { return ledger().isGapReached(); }
    bool isDone() const { return isProved() || isGapReached(); }
    /// A stage should end on a state that holds its whole proof, and an earlier state may have had a better bound.
    bool isDoneBy(double bound) const { return ledger().isDoneBy(bound); }

    /// Later bounds are no longer those of the LP.
    void endLpPhase();
    /// The best bound until then, in the model's terms.
    double lpBound() const;
    /// Shows watchers the bound that the result will have.
    void finish();

private:
    bool isTheBest(const Labeling& labeling) const;
    void publishBounds();

    const Model& m_model;
    std::span<const Fixing> m_fixings;
    Reporter& m_reporter;
    const Precision& m_precision;

    /// Taken before the reporter's, never after it.
    mutable std::recursive_mutex m_mutex;
    Labeling m_labeling;
    Ledger m_ledger;
    double m_shownBound = -forbidden;
    std::optional<double> m_lpBound;
};

} // namespace tightrope
