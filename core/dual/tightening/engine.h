#pragma once

#include "core/dual/tightening/point.h"

#include <memory>

namespace tightrope
{

class Limits;
class Worker;

/// Chooses a ClusterDual's messages and multipliers. Its functions throw as a Worker's do.
class Engine
{
public:
    explicit Engine(ClusterDual& dual)
        : m_dual(dual)
    {
    }
    virtual ~Engine() = default;

    /// Works for about a fifth of a second at most. Returns whether the point is ready to be looked at.
    virtual bool advance() = 0;
    /// Adds what the point violates. Returns false if there is nothing.
    virtual bool separate(const Labeling& rounded) = 0;
    /// Adds what the point violates of the paper's own LP, if the engine leaves some of that out at first.
    virtual bool completeTheLp() { return false; }
    virtual void addCycles(const std::vector<Cycle>& cycles) = 0;
    /// Takes back the cycles that were added last.
    virtual void removeLastCycles(int count) = 0;
    virtual void noteNewCosts() { }

    /// Whether the point is the relaxation's optimum, so that more work on it is in vain.
    virtual bool isExact() const = 0;
    /// Whether swapping all labels changes no cost, so that only edges can be decided.
    virtual bool isSymmetric() const { return false; }
    const Weights& point() const { return m_point; }
    double work() const { return m_work; }

protected:
    ClusterDual& m_dual;
    Weights m_point;
    double m_work = 0;
};

/// Cutting planes on a variable for each edge, for a cut problem.
std::unique_ptr<Engine> makeCutLp(ClusterDual& dual, Worker& worker, const Limits& limits);
/// Cutting planes on a variable for each entry.
std::unique_ptr<Engine> makeTableLp(ClusterDual& dual, Worker& worker, const Limits& limits);
/// Message passing, with the cycles as clusters. `gap` is about what is to be gained.
std::unique_ptr<Engine> makeClusterAscent(ClusterDual& dual, double gap, const Limits& limits);

} // namespace tightrope
