#pragma once

#include "core/alternatives/vicinity.h"

// Finds out which variables can change below a cutoff, and at what price. Each variable that pruning leaves open is
// probed: its optimal label is forbidden, and its component solved. If that finds nothing, the variable is held, which
// makes the later probes smaller. A labeling that is found bounds the margin of every variable that it changes.

namespace tightrope
{

class Survey
{
public:
    using Cutoff = std::function<double()>;

    /// `onLabeling` hears each labeling that turns up, with its price.
    explicit Survey(Vicinity& vicinity, std::function<void(const Changes&, Price)> onLabeling = {});

    /// Bounds these variables' margins by changing one at a time. Returns the excesses above zero, sorted.
    std::vector<double> trySingleChanges(const std::vector<int>& variables);
    /// Proves each flagged margin, or that it lies beyond the cutoff.
    void settleMargins(const Flags& wanted, double cutoff);
    /// The piece of the variables that do change below the cutoff, which may fall meanwhile.
    std::optional<Subproblem> changingPiece(const Cutoff& cutoff);

    Margin marginOf(int variable) const;

private:
    struct Knowledge {
        /// No labeling below this has another label there.
        double steadyBelow = -forbidden;
        /// The best that has one.
        double excess = forbidden;
        Label label = -1;
    };
    using Filter = std::function<bool(int)>;

    void record(const Changes& changes);
    void noteSteady(int variable, double cutoff);
    void noteSteadyOutside(const std::vector<int>& variables, const std::optional<Subproblem>& piece, double cutoff);
    std::optional<Subproblem> pieceBelow(double cutoff);
    void probeAll(Subproblem whole, const Cutoff& cutoff, const Filter& needsProbe);
    bool probeUntilSmaller(Subproblem& piece, const Cutoff& cutoff, const Filter& needsProbe);

    Vicinity& m_vicinity;
    std::function<void(const Changes&, Price)> m_onLabeling;
    std::vector<Knowledge> m_known;
};

} // namespace tightrope
