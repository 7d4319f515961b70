#pragma once

#include "core/run/options.h"
#include "core/run/result.h"
#include "core/trace/events.h"

#include <QString>

// Answers found without the solver, and the checks against them.
namespace tightrope::testing
{

struct Optimum {
    double energy = forbidden;
    Labeling labeling;
};

Optimum bruteForce(const Model& model, const std::vector<Fixing>& fixings = {});

/// Dynamic programming, for models whose scopes span at most `width` + 1 consecutive variables of equal label count.
Optimum stripOptimum(const Model& model, int width);

/// Remembers the highest lower bound and the lowest energy that a run has announced.
struct BoundWatcher : Observer {
    void onEvent(double seconds, const Event& event) override;

    double highestBound = -forbidden;
    double lowestEnergy = forbidden;
    bool monotone = true;
};

/// What is wrong with a result that may have been cut short; empty if nothing is.
QString faultInBounds(const Model& model, const Result& result, double optimum);

/// Solves, and says what is wrong with the result or with any bound on the way; empty if nothing is.
QString faultInSolving(const Model& model, const Options& options, const Optimum& optimum);

bool isClose(double first, double second, double tolerance = 1e-9);

} // namespace tightrope::testing

/// Fails with the fault and the seed that reproduces it.
#define VERIFY_NO_FAULT(fault, seed)                                                                                   \
    do {                                                                                                               \
        const QString found = (fault);                                                                                 \
        QVERIFY2(found.isEmpty(), qPrintable(QString("seed %1: %2").arg(seed).arg(found)));                            \
    } while (false)
