#pragma once

#include "core/confine/ledger.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/trace/events.h"
#include "core/trace/round.h"

#include <mutex>

namespace tightrope
{

struct Tightening;

/// What a run has established, for all its threads: the best labeling, priced in the original model, and the Ledger
/// with the bound. It also keeps the observer informed. Energies and bounds are values in the ledger's frame, except
/// those that are kept for the result.
class Progress
{
public:
    Progress(const Model& model, std::span<const Fixing> fixings, GapTarget gapTarget, Observer* observer,
             Limits& limits);

    const Limits& limits() const { return m_limits; }
    bool wantsPictures() const { return m_observer && m_observer->wantsPictures(); }

    /// Only for a small dual, and for the first few thousand steps.
    bool wantsFineSteps(const Dual& dual) const;

    void offer(const Labeling& labeling, bool winsTies = false);
    // Ledger says what these mean.
    void setFrame(const CostFrame& frame);
    void raiseBound(double bound);
    void closeGap();
    void settleForPromise();
    double slack() const { return ledger().slack(); }
    double roundingSlack() const { return ledger().roundingSlack(); }
    double cutoff() const { return ledger().cutoff(); }
    bool isProved() const { return ledger().isStageProved(); }
    bool isGapReached() const { return ledger().isGapReached(); }
    bool isDone() const { return isProved() || isGapReached(); }
    /// A stage should end on a state that holds its whole proof, and an earlier state may have had a better bound.
    bool isDoneBy(double bound) const { return ledger().isDoneBy(bound); }

    /// A copy, as it stands.
    Ledger ledger() const;
    double energy() const;
    bool isInfeasible() const { return ledger().bound().value() == forbidden; }
    Labeling labeling() const;

    /// Shows watchers the bound that the result will have.
    void finish();
    void startPhase(Phase phase);
    void endIterations(int count);
    void endFineStep(const Event& event);
    /// The nodes of B that `doubts` lacks are bystanders.
    void setPartition(const Flags& hard, const Flags& doubts);
    void setPartition(const Flags& hard) { setPartition(hard, hard); }
    /// Of these nodes, only `hard` are now in B, and only `doubts` in doubt.
    void setPart(std::span<const int> nodes, std::span<const int> hard, std::span<const int> doubts);
    /// Later bounds are no longer those of the LP.
    void endLpPhase();
    void endTighteningStep(int cycles, bool goesOn = true);
    /// What the run's bound rests on beside its dual. The proof may be null though cycles were used.
    void setTightening(std::shared_ptr<const Tightening> proof, int cycles);
    void addWork(double work);
    /// Tells watchers that the run is alive.
    void showWork();
    /// Sends a copy of a small dual to an observer that wants pictures.
    void showCosts(const Dual& dual);
    void startRound(std::vector<ComponentReport> components);
    void endRound(std::vector<ComponentReport> components, std::vector<std::vector<int>> violations);
    void removeLabels(std::vector<std::pair<int, Label>> labels);
    void warn(const std::string& text);
    void warnOnce(const std::string& text);

    const Model& model() const { return m_model; }
    const Precision& precision() const { return m_precision; }
    std::span<const Fixing> fixings() const { return m_fixings; }
    long removedLabels() const { return m_removedLabels; }
    int iterations() const { return m_iterations; }
    const Flags& partition() const { return m_hard; }
    const Flags& doubts() const { return m_doubts; }
    const std::shared_ptr<const Tightening>& tightening() const { return m_tightening; }
    int cycles() const { return m_cycles; }
    const std::vector<Round>& rounds() const { return m_rounds; }
    const std::vector<std::string>& warnings() const { return m_warnings; }
    /// The best bound before the first search.
    double lpBound() const { return m_lpBound.value_or(ledger().unroundedBound()); }
    double searchSeconds() const;

private:
    void publish(const Event& event);
    void publishBounds();
    Round roundOf(int hardNodes) const;

    const Model& m_model;
    std::span<const Fixing> m_fixings;
    Observer* m_observer;
    Limits& m_limits;
    Precision m_precision;

    mutable std::recursive_mutex m_mutex;
    Labeling m_labeling;
    Ledger m_ledger;
    double m_shownBound = -forbidden;
    std::optional<double> m_lpBound;
    double m_work = 0;
    double m_shownWork = 0;
    int m_iterations = 0;
    int m_fineSteps = 0;
    long m_removedLabels = 0;
    Flags m_hard;
    Flags m_doubts;
    std::shared_ptr<const Tightening> m_tightening;
    int m_cycles = 0;
    std::vector<Round> m_rounds;
    std::vector<std::string> m_warnings;
    Phase m_phase = Phase::Dual;
    double m_phaseStart = 0;
    double m_searchSeconds = 0;
};

} // namespace tightrope
