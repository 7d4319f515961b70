#pragma once

#include "core/alternatives/alternatives.h"
#include "core/dual/storage/subproblem.h"
#include "core/exact/exact_solver.h"
#include "core/model/precision.h"
#include "core/support/limits.h"
#include "core/support/sum.h"

// The labelings below a cutoff that lies a little above the optimum. Message passing drops each label whose excess
// alone would reach the cutoff, and most nodes are left with one. The rest is a *piece*: a subproblem that is embedded
// in the model, has the model's energies in the vicinity's frame, and is like the optimum wherever it does not say
// otherwise.

namespace tightrope
{

struct Price {
    /// Over the optimum. It keeps its digits where the energy has lost them to a large constant.
    double excess;
    double energy;

    auto operator<=>(const Price&) const = default;
};

/// Cutoffs are excesses over the optimum, in the model's units.
class Vicinity
{
public:
    /// For a run that is proved optimal.
    explicit Vicinity(const SolvedModel& solved);

    const Labeling& optimum() const { return m_solved.result.labeling; }
    const Limits& limits() const { return m_limits; }
    /// Has `beat` called a few times a second, between two searches.
    void setHeartbeat(std::function<void()> beat) { m_beat = std::move(beat); }

    /// The cutoff that lets in an excess of this size, and the one that lets in all labelings.
    double cutoffFor(double excess) const;
    double lastCutoff() const { return m_lastCutoff; }
    /// The cutoff that lets in only what is better than this excess.
    double cutoffBelow(double excess) const { return excess < forbidden ? excess - slackAt(excess) : forbidden; }
    /// The least excess of a labeling that is not below the cutoff.
    double excessAt(double cutoff) const;
    /// A first excess to try, from a guess that may be far off.
    double firstExcess(double guess) const;
    /// Zero for an excess that only the costs' own rounding has made, as in 0.1 + 0.2 against 0.3.
    double withoutNoise(double excess) const { return std::abs(excess) > m_noise ? excess : 0; }
    /// Where energies are exact, so must the answers be. Far above the optimum the search cannot tell single steps
    /// apart, and this is how much better a labeling could then be; else zero.
    double doubtAt(double excess) const;
    /// False if huge costs leave rounding errors that could hide a labeling.
    bool isReliable() const;
    /// Why Stopped was thrown.
    Status reasonToStop() const;

    /// In the model itself.
    Price price(const Changes& changes);
    Changes changesOf(const Reduction& reduction, const Labeling& labeling) const;
    /// The best other label with all other variables held; -1 if there is none.
    Label bestSingleChange(int variable);

    // These throw Stopped at a limit, and return nothing if no labeling is below the cutoff.
    std::optional<Subproblem> pieceBelow(double cutoff);
    /// `dual` is that of a piece, perhaps with fewer labels.
    std::optional<Subproblem> reduce(Dual dual, const Reduction& reduction, double cutoff) const;
    std::optional<Labeling> bestBelow(const Dual& dual, double cutoff);
    std::optional<Labeling> bestBelow(Model model, double cutoff);

    /// The independent parts of a piece that contains the optimum, each with the others held there.
    std::vector<Subproblem> split(Subproblem piece) const;

private:
    double blurAt(double excess) const;
    double stepAt(double excess) const;
    double slackAt(double excess) const;
    double cutoffAbove(double excess) const;
    double valueOf(double excess) const { return m_frame.valueOf(m_total + excess); }
    const Dual& wholeDual(double cutoff);
    Subproblem narrow(const Dual& dual, const Reduction& reduction, std::span<const int> nodes) const;

    const SolvedModel& m_solved;
    Limits m_limits;
    Precision m_precision;
    /// The optimum's energy before it is rounded, since a change may take a huge cost out of it.
    Sum m_total;
    /// What rounding errors can hide at the optimum.
    double m_blur;
    double m_noise;
    double m_lastCutoff;
    std::function<void()> m_beat;
    double m_lastBeat = 0;
    std::shared_ptr<const Dual> m_whole;
    CostFrame m_frame;
    /// The whole dual may have wrong costs from this excess up.
    double m_wholeReach = -forbidden;
    std::vector<std::vector<int>> m_factorsOf;
    /// The optimum, except while another labeling is priced.
    Labeling m_scratch;
};

} // namespace tightrope
