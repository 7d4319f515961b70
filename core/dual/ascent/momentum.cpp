#include "core/dual/ascent/momentum.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{

namespace
{

std::span<double> messagesAt(Dual& dual, int index)
{
    const Node& node = dual.graph().node(index);
    return {dual.message(node.messages), dual.message(node.message(node.degree))};
}

} // namespace

Momentum::Momentum(Dual& dual, std::span<const int> nodes)
    : m_dual(dual)
    , m_nodes(nodes)
    , m_largestStep(std::max(100.0, std::abs(dual.bound())))
{
    std::size_t size = 0;
    for (const int node : nodes)
        size += messagesAt(dual, node).size();
    m_previous.resize(size);
    auto previous = m_previous.begin();
    for (const int node : nodes)
        previous = std::ranges::copy(messagesAt(dual, node), previous).out;
}

// A huge step would make a table hugely negative, and the next sweep would give the good labels huge messages that
// cancel and swallow the small costs. So no step is larger than the energies at stake.
void Momentum::push(double factor)
{
    double* previous = m_previous.data();
    for (const int node : m_nodes) {
        for (double& message : messagesAt(m_dual, node)) {
            const double step = factor * (message - std::exchange(*previous++, message));
            message += std::abs(step) < m_largestStep ? step : 0;
        }
    }
}

} // namespace tightrope
