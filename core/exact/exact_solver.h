#pragma once

#include "core/dual/storage/dual.h"
#include "core/search/origin.h"
#include "core/support/backend_failure.h"

#include <functional>

namespace tightrope
{

struct Branch;

struct SearchRequest {
    /// Labelings of this energy or more are of no interest.
    double cutoff = forbidden;
    /// How far above the optimum the answer may lie.
    double slack = 0;
    /// A labeling to start from, if one is known.
    Labeling start = {};
    /// Give up after this much work.
    double budget = forbidden;
    /// Called with each better labeling and each better lower bound, perhaps from another thread.
    std::function<void(const Labeling&)> onLabeling = {};
    std::function<void(double)> onBound = {};
    /// Called now and then with the work since the last call. Zero asks to show the news at once.
    std::function<void(double)> onWork = {};
    /// Lets the built-in search use relaxations, if its budget is unlimited.
    const Origin* origin = nullptr;
    /// Asked now and then by the built-in search, with the work so far. It gives up if it is no longer wanted.
    std::function<bool(double)> isWanted = {};
    /// Asks the built-in search to begin as in a textbook, and hears each node of that tree.
    std::function<void(const Branch&)> onBranch = {};
};

struct SearchResult {
    /// The best labeling seen; it means nothing while its energy is infinite.
    Labeling labeling;
    double energy = forbidden;
    /// Always valid. When complete, it is at least the cutoff or the energy less the slack.
    double lowerBound = -forbidden;
    bool complete = false;
    double work = 0;
    /// How many labels survived the pruning before the first branch.
    long labelsLeft = std::numeric_limits<long>::max();
    Certificate certificate = {};

    /// Takes the better labeling and the better bound of the two.
    void merge(SearchResult other);
};

/// A combinatorial back end. Several threads may call one at once.
class ExactSolver
{
public:
    virtual ~ExactSolver() = default;
    /// Returns what it has when a limit is reached.
    virtual SearchResult solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const = 0;
};

inline void SearchResult::merge(SearchResult other)
{
    if (other.energy < energy) {
        labeling = std::move(other.labeling);
        energy = other.energy;
    }
    lowerBound = std::max(lowerBound, other.lowerBound);
    // An earlier certificate is no part of a proof that a search has finished.
    if (other.certificate.cycleCount > 0 || other.certificate.proof || other.certificate.isSemidefinite
        || (other.complete && !complete))
        certificate = std::move(other.certificate);
    complete = complete || other.complete;
    work += other.work;
    labelsLeft = std::min(labelsLeft, other.labelsLeft);
}

} // namespace tightrope
