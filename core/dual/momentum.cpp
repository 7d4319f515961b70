#include "core/dual/momentum.h"

#include <utility>

namespace tightrope
{

Momentum::Momentum(Dual& dual)
    : m_dual(dual)
    , m_previous(dual.message(0), dual.message(0) + dual.graph().messageSize())
{
}

void Momentum::push(double factor)
{
    double* message = m_dual.message(0);
    for (double& previous : m_previous) {
        const double value = *message;
        const double moved = value + factor * (value - std::exchange(previous, value));
        *message++ = value < forbidden ? moved : value;
    }
}

} // namespace tightrope
