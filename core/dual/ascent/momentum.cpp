#include "core/dual/ascent/momentum.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{

Momentum::Momentum(Dual& dual)
    : m_dual(dual)
    , m_previous(dual.message(0), dual.message(0) + dual.graph().messageSize())
    , m_largestStep(std::max(100.0, std::abs(dual.bound())))
{
}

// A huge step would make a table hugely negative, and the next sweep would give the good labels huge messages that
// cancel and swallow the small costs. So no step is larger than the energies at stake.
void Momentum::push(double factor)
{
    double* message = m_dual.message(0);
    for (double& previous : m_previous) {
        const double value = *message;
        const double step = factor * (value - std::exchange(previous, value));
        *message++ = std::abs(step) < m_largestStep ? value + step : value;
    }
}

} // namespace tightrope
