#pragma once

#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/trace/events.h"

#include <mutex>

namespace tightrope
{

/// Tells the observer what a run is doing, and keeps what the result repeats of that. It judges nothing. Thread-safe.
class Reporter
{
public:
    Reporter(int nodes, Observer* observer, Limits& limits);

    struct Record {
        Flags hard;
        Flags doubts;
        int iterations = 0;
        long removedLabels = 0;
        double searchSeconds = 0;
        std::vector<std::string> warnings = {};
    };
    Record record() const;

    bool wantsPictures() const { return m_observer && m_observer->wantsPictures(); }
    /// Only for a small dual with the model's own costs, and for the first few thousand steps.
    bool wantsFineSteps(const Dual& dual) const;
    /// A stand-in's costs would mean nothing to whoever knows the model's.
    void setCostsShown(bool areShown) { m_showsCosts = areShown; }

    /// Time that an observer holds the run for, in a step or in WorkDone, is taken off the clock.
    void publish(const Event& event);
    void startPhase(Phase phase);
    void endIterations(int count);
    void endFineStep(const Event& event);
    /// The nodes of B that `doubts` lacks are bystanders.
    void setPartition(const Flags& hard, const Flags& doubts);
    void setPartition(const Flags& hard) { setPartition(hard, hard); }
    /// Of these nodes, only `hard` are now in B, and only `doubts` in doubt.
    void setPart(std::span<const int> nodes, std::span<const int> hard, std::span<const int> doubts);
    void addWork(double work);
    /// Tells watchers that the run is alive.
    void showWork();
    /// Sends a copy of a small dual to an observer that wants pictures.
    void showCosts(const Dual& dual);
    /// Off the clock. `energy` is that of the best labeling.
    void showLabelsInPlay(const Dual& dual, double energy);
    void removeLabels(std::vector<std::pair<int, Label>> labels);
    /// Once for each text.
    void warn(const std::string& text);

private:
    bool canShow(const Dual& dual) const;

    Observer* m_observer;
    Limits& m_limits;
    std::atomic<bool> m_showsCosts = true;

    mutable std::recursive_mutex m_mutex;
    Record m_record;
    double m_work = 0;
    double m_shownWork = 0;
    double m_nextCountAt = 0;
    double m_countedEnergy = forbidden;
    int m_fineSteps = 0;
    /// When the present search began; nothing outside a search.
    std::optional<double> m_searchStart;
};

} // namespace tightrope
