#pragma once

#include "core/dual/storage/dual.h"
#include "core/dual/storage/reduction.h"
#include "core/dual/tightening/cycle.h"
#include "core/support/matrix.h"

#include <functional>

// What a relaxation needs beyond the problem, and what it hands back beyond a bound. Its multipliers are to be checked
// against the model, so it works on the run's own dual, and all nodes and labels here are the model's.
namespace tightrope
{

class WorkerPool;

/// A picture of the semidefinite relaxation's solution.
struct Agreement {
    std::vector<int> nodes;
    /// For each two of them, from 0 to 1, how far it has them as the best labeling does.
    Matrix<float> values;
};

/// What a relaxation's bound on a component of B rests on.
struct Certificate {
    /// Null unless the multipliers are a proof that needs no trust.
    std::shared_ptr<const Tightening> proof = {};
    /// Whether that proof alone closes the component's gap.
    bool closes = false;
    int cycleCount = 0;
    /// Those cycles, unless the bound also rests on branching.
    std::vector<Cycle> cycles = {};
    /// Whether the bound is that of the semidefinite relaxation, or of a search on it.
    bool isSemidefinite = false;
    /// Only where there was no search.
    std::shared_ptr<const Agreement> agreement = {};
};

/// For watchers, after a round of a relaxation.
struct RelaxationNews {
    /// The nodes that it leaves in doubt.
    std::vector<int> doubts;
    int cycleCount;
    /// False when it leaves the lead to the search.
    bool goesOn;
    bool isSemidefinite = false;
};

/// Where a problem was cut from.
struct Origin {
    const Dual& dual;
    /// The component, and how it became the problem.
    std::span<const int> nodes;
    Reduction reduction;
    WorkerPool& workers;
    bool wantsCycles = true;
    bool wantsConstraints = true;
    bool wantsSemidefinite = true;
    /// Whether it is a picture's, at the optimum of its LP. Its squares are tightened, and its few tables are too
    /// widely shared to be written out for each edge.
    bool isOfPicture = false;
    /// To start with. Those outside the component are ignored.
    std::span<const Cycle> knownCycles = {};
    std::function<void(const std::string&)> warn = [](const std::string&) {};
    std::function<void(const RelaxationNews&)> onNews = [](const RelaxationNews&) {};
};

} // namespace tightrope
