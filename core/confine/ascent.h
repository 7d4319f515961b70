#pragma once

#include "core/confine/run_state.h"
#include "core/dual/ascent/rough_ascent.h"

#include <optional>

namespace tightrope
{

/// Maximises the dual bound, rounding to labelings on the way. Its functions throw Stopped at a limit.
class Ascent
{
public:
    explicit Ascent(RunState& run);

    /// Goes on until the run is done, the bound stalls, or `more` further iterations have passed.
    void run(int more);
    /// The supplement's two steps, which make as many nodes strictly arc-consistent as they can.
    void postProcess();
    /// On a picture, looks for a better labeling where the beliefs are nearly tied.
    void expandWhereTied();
    /// The same everywhere, if the labeling is still far above the bound.
    void expandIfFarOff();
    bool canAnneal() const;
    /// Takes a picture to the LP's optimum, past any stall.
    void anneal();

    /// Whether more iterations would be in vain, or are not allowed.
    bool isExhausted() const { return m_stalled || m_isSolved || m_iterations >= m_run.strategy.maxIterations; }
    /// How many iterations are worth doing before a first look at B.
    int firstBatch() const;
    double work() const { return m_work; }

private:
    bool solveByFlow();
    int advance(int most);
    int roughBatch(int most) const;
    int advanceRoughly(const RoughAscent::Batch& batch);
    void sweep(std::span<const int> nodes, double lambda);
    void sweepFinely(std::span<const int> nodes);
    void report(int iterations);
    void focusOnDoubts();
    void round();
    bool isDone() const;
    bool hasStalled() const;

    RunState& m_run;
    Dual& m_dual;
    const Shortcuts& m_shortcuts;
    bool m_isPicture;
    double m_firstBound;
    std::optional<RoughAscent> m_rough;
    int m_iterations = 0;
    /// The iteration count and the bound at each checkpoint.
    std::vector<std::pair<int, double>> m_bounds;
    bool m_stalled = false;
    /// Whether a flow or annealing has reached the LP's optimum.
    bool m_isSolved = false;
    /// Whether each node's update is shown. Momentum is then left out: in mid-sweep it leaves no valid bound.
    bool m_isFine = false;
    /// Halved whenever it has lowered the bound.
    double m_momentum = 0.8;
    double m_work = 0;
};

} // namespace tightrope
