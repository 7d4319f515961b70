#pragma once

#include "core/dual/storage/dual.h"

namespace tightrope
{

/// Lets the messages overshoot in the direction that they are moving. Plain ascent crawls where a change has far
/// to travel, and can stop short of the LP optimum; this is faster and gets further, though not monotonically.
class Momentum
{
public:
    /// For the messages of these nodes, which must outlive it.
    Momentum(Dual& dual, std::span<const int> nodes);

    /// The dual has no bound until an iteration over those nodes has followed.
    void push(double factor);

private:
    Dual& m_dual;
    std::span<const int> m_nodes;
    LargeVector<double> m_previous;
    double m_largestStep;
};

} // namespace tightrope
