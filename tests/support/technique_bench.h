#pragma once

#include "core/dual/storage/from_model.h"
#include "core/search/technique.h"
#include "core/support/limits.h"
#include "core/worker/worker.h"
#include "tests/support/oracles.h"

namespace tightrope::testing
{

/// Dives, turns and first tables are so short at this scale that small models reach every technique.
constexpr double tinyScale = 1e-5;
constexpr double slack = 1e-7;

struct Case {
    Model model;
    Optimum optimum;

    double tolerance() const { return 1e-6 + 1e-9 * std::abs(optimum.energy); }
};

/// One technique's surroundings.
struct Bench {
    Bench(const Case& given, int threads, SearchSettings own = {})
        : given(given)
        , settings(std::move(own))
        , dual(makeDual(given.model, {}, {.tighten = true}, limits))
        , arena(dual, goal, meter, limits, threads, settings, &origin)
    {
    }

    /// Gives it turns until it has a proof, and checks each bound on the way.
    QString faultInProving(Technique& prover)
    {
        for (; !arena.isOver(); ++turns) {
            if (turns > 100'000 || prover.hasRetired())
                return "it does not finish";
            prover.takeTurn(1000);
            if (arena.bound() > given.optimum.energy + given.tolerance())
                return "a bound is above the optimum";
        }
        return hasOptimum() ? "" : "it has proved a labeling that is not the best";
    }

    bool hasOptimum() const
    {
        return goal.energy < forbidden && given.model.energy(goal.labeling) <= given.optimum.energy + given.tolerance();
    }

    const Case& given;
    SearchSettings settings;
    Limits limits;
    Dual dual;
    Goal goal{forbidden, slack};
    WorkMeter meter;
    WorkerPool workers;
    std::vector<int> nodes = indicesBelow(dual.nodeCount());
    Origin origin{dual, nodes, Reduction::identity(dual.graph().labelCounts), workers};
    Arena arena;
    int turns = 0;
};

} // namespace tightrope::testing
