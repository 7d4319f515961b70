#pragma once

#include "core/model/cost_range.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/trace/events.h"
#include "core/trace/round.h"

#include <algorithm>
#include <cmath>
#include <mutex>

namespace tightrope
{

struct Tightening;

/// `optimal` means that the energy lies within this of the lower bound.
double optimalityTolerance(double energy);

/// A run may stop once its gap is within either. Zero asks for the proof.
struct GapTarget {
    double absolute = 0;
    /// As a share of the energy's size.
    double relative = 0;

    double at(double energy) const { return std::max(absolute, relative > 0 ? relative * std::abs(energy) : 0); }
};

/// What a run has established: the best labeling, priced in the original model, and the best bound. It alone
/// decides what counts as proved. It also keeps the observer informed. Thread-safe.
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
    /// Takes a bound computed from reparametrized costs, with an allowance for their rounding errors. It need only
    /// hold for labelings below cutoff().
    void raiseBound(double bound);
    /// Takes a bound that holds as it stands.
    void raiseExactBound(double bound);

    /// Shows watchers an outside solver's bound, which is not yet checked and proves nothing. Minus infinity takes it
    /// back.
    void showClaim(double bound);
    /// Takes what a finished run has established on the same model, with costs counted in `unit`.
    void takeOutcome(const Progress& stage, double unit);

    double energy() const;
    double lowerBound() const;
    Labeling labeling() const;
    /// How far a search may stay above the optimum with the run still ending as asked.
    double slack() const;
    /// The part of the slack that is rounding alone, for searches that must find the optimum itself.
    double roundingSlack() const;
    /// Only labelings below this are still of interest.
    double cutoff() const;
    bool isProved() const;
    bool isGapReached() const;
    bool isDone() const { return isProved() || isGapReached(); }
    /// Whether this bound alone would end the run. A run should end on a state that holds its whole proof, and an
    /// earlier state may have had a better bound.
    bool isDoneBy(double bound) const;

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
    const CostRange& range() const { return m_range; }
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
    double lpBound() const { return m_lpBound.value_or(m_unroundedBound); }
    double searchSeconds() const;

private:
    void publish(const Event& event);
    void raiseBounds(double unrounded, double rounded);
    void publishBounds();
    double safeBound(double bound) const;
    bool proves(double bound) const;
    double roundingError(double bound) const;

    const Model& m_model;
    std::span<const Fixing> m_fixings;
    GapTarget m_gapTarget;
    Observer* m_observer;
    Limits& m_limits;
    CostRange m_range;

    mutable std::recursive_mutex m_mutex;
    Labeling m_labeling;
    double m_energy = forbidden;
    double m_lowerBound = -forbidden;
    /// Before it is rounded up, as it may be when all costs are whole.
    double m_unroundedBound = -forbidden;
    std::optional<double> m_lpBound;
    double m_cutoff = forbidden;
    double m_claim = -forbidden;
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
