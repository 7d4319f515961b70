#pragma once

#include "core/search/settings.h"

namespace tightrope
{

/// What `auto` adds to Algorithm 2. Each keeps the answer exact; the tests switch them one by one.
struct Shortcuts {
    /// At-most-one factors, and tables folded into larger ones.
    bool addCliques = true;
    /// Drop labels that the gap rules out, and end as soon as the gap is closed.
    bool prune = true;
    /// Sweep mostly where the labeling is still in doubt.
    bool focus = true;
    /// Solve doubtful regions with their surroundings held, for better labelings.
    bool repair = true;
    /// Move what the boundary factors know into B.
    bool pushBoundary = true;
    /// Grow B past the violations, along the near-ties.
    bool followTies = true;
    /// Search early on a budget, and go back to the ascent when that runs out.
    bool interleave = true;
    /// Let messages overshoot during the ascent. The paper's methods take any reparametrization, and use this too.
    bool momentum = true;
    /// Rough iterations in single precision on pictures. The paper's methods use them too.
    bool roughIterations = true;
    /// Soft minima for a picture that a first search has not solved.
    bool smoothing = true;
    /// Maximum flows: for the LP of two labels or of convex costs, and for moves between labelings.
    bool flow = true;

    /// Only those that leave the rules of the rounds as they are.
    Shortcuts forThePapersMethods() const
    {
        return {.addCliques = false,
                .prune = false,
                .focus = false,
                .repair = false,
                .pushBoundary = false,
                .followTies = false,
                .interleave = false,
                .momentum = momentum,
                .roughIterations = roughIterations,
                .smoothing = false,
                .flow = false};
    }
};

/// When a component of B gets cycles.
enum class TighteningTime {
    Never,
    InTurns,      ///< With the search, by what they gain.
    BeforeSearch, ///< And then in turns.
};

struct Strategy {
    Shortcuts shortcuts;
    int maxIterations = 2000;
    /// Of the post-processing.
    double lambda = 0.1;
    int threads = 1;
    /// The ascent has stalled when its last fifth has closed less than this share of the gap.
    double stallShare = 0.01;
    /// Whether only the LP bound itself ends the ascent, and not that bound rounded up.
    bool wantsLpBound = false;
    /// Whether the rounds end once the bounds have met. Algorithm 2 as written goes on until its check passes.
    bool endsWhenProved = false;
    /// For these three, see Options.
    bool mendsFirst = false;
    int expectedIterations = 0;
    bool needsDual = true;
    TighteningTime tightening = TighteningTime::Never;
    bool usesSemidefinite = false;
    /// Set during the run.
    bool isAnnealedPicture = false;
    SearchSettings search = {};
};

} // namespace tightrope
