#pragma once

#include "core/confine/run_state.h"

// Tightens a whole model's LP without any search. It is Algorithm 2 with the portfolio's relaxations in the place of
// the search. With few labels, B is everything. With many, that would drag every decided node's labels along, so B
// starts as it does for a search, and grows where the components' answers fail the boundary check.
namespace tightrope
{

struct RelaxationRequest {
    /// To start with.
    std::vector<Cycle> cycles = {};
    bool findsMore = true;
    /// For the relaxations. With a finite one, as much again goes into measuring what each cycle gains alone.
    double budget = forbidden;
};

struct Relaxed {
    double bound = -forbidden;
    std::vector<Cycle> cycles;
};

/// For a run whose dual has been ascended. At a limit it returns what it has.
Relaxed tightenRelaxation(RunState& run, const RelaxationRequest& request);

} // namespace tightrope
