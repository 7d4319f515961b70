#include "core/confine/ledger.h"

#include <algorithm>

namespace tightrope
{

Ledger::Ledger(const Model& model, const Precision& precision, GapTarget target)
    : m_precision(precision)
    , m_energyLimit(model.energyLimit)
    , m_target(target)
{
    raiseBounds(precision.range().base);
    setFrame(precision.ownFrame());
}

void Ledger::setFrame(const CostFrame& frame)
{
    m_frame = frame;
    m_cutoff = m_energyLimit < forbidden && m_bound.value() < forbidden ? frame.valueOf(Sum(m_energyLimit)) : forbidden;
    m_cutoff += 2 * frame.allowanceAt(m_cutoff);
    lowerCutoff();
}

void Ledger::lowerCutoff()
{
    if (m_energy.value() < forbidden)
        m_cutoff = std::min(m_cutoff, m_frame.valueOf(m_energy) - slack());
}

bool Ledger::takeEnergy(const Sum& energy, bool winsTies)
{
    if (!(energy.value() < m_energyLimit) || !(energy - m_energy < 0 || (winsTies && energy - m_energy == 0)))
        return false;
    m_energy = energy;
    for (Sum* bound : {&m_bound, &m_unroundedBound})
        if (*bound - energy > 0)
            *bound = energy;
    lowerCutoff();
    return true;
}

Sum Ledger::lessAllowance(double value) const
{
    return std::isfinite(value) ? m_frame.energyOf(value - m_frame.allowanceAt(value)) : Sum(value);
}

bool Ledger::raiseBound(double value)
{
    return raiseFirmBound(std::min(value, m_cutoff));
}

bool Ledger::closeGap()
{
    return raiseBounds(Sum(forbidden));
}

bool Ledger::raiseBounds(const Sum& unrounded)
{
    const auto raise = [this](Sum& own, const Sum& bound) {
        const Sum& capped = bound - m_energy < 0 ? bound : m_energy;
        const bool rises = capped - own > 0;
        own = rises ? capped : own;
        return rises;
    };
    const Sum rounded = m_precision.roundUp(unrounded);
    const bool hasRisen = raise(m_bound, rounded.value() >= m_energyLimit ? m_energy : rounded);
    return raise(m_unroundedBound, unrounded) || hasRisen;
}

double Ledger::tolerance() const
{
    if (m_bound.value() == forbidden)
        return 0;
    // The optimum may be anywhere between the bounds, so the strictest tolerance between them holds.
    const double loosest = loosestTolerance(std::clamp(0.0, m_bound.value(), m_energy.value()));
    return std::min(loosest,
                    m_hasSettled ? m_precision.promisedGap(m_bound)
                                 : std::min(m_precision.tolerance(m_bound), m_target.finest));
}

double Ledger::stageTolerance() const
{
    if (m_bound.value() == forbidden)
        return 0;
    const double nearestToZero = std::clamp(0.0, m_frame.valueOf(m_bound), m_frame.valueOf(m_energy));
    return std::max(tolerance(), 4 * m_frame.unit * m_frame.allowanceAt(nearestToZero));
}

double Ledger::roundingSlack() const
{
    return stageTolerance() / 4 / m_frame.unit;
}

double Ledger::slack() const
{
    if (m_bound.value() == forbidden)
        return 0;
    // A labeling that is better at all is better by a step, less what rounding errors can hide.
    const Sum& known = m_energy.value() < forbidden ? m_energy : m_bound;
    const double step = std::min(m_precision.stepAt(m_bound), m_precision.stepAt(known));
    const double belowStep = std::min(0.99 * step, step - 4 * m_frame.blurAt(known))
        - (m_precision.spacing().hasExactStep() ? 0 : m_precision.tolerance(known));
    // A search that stops a gap short of a bound on the total may end with neither a labeling nor a proof.
    const bool mayLeaveGap = m_energy.value() < forbidden || m_energyLimit == forbidden;
    // The last energy may be as small in size as any value between the bounds.
    const double gap = mayLeaveGap ? m_target.at(std::clamp(0.0, m_bound.value(), m_energy.value())) : 0;
    return std::max(roundingSlack(), std::max(belowStep, 0.99 * gap) / m_frame.unit);
}

bool Ledger::isGapReached() const
{
    const double gap = m_target.at(m_energy.value());
    return m_energy.value() < forbidden && gap > 0 && m_energy - m_bound <= gap;
}

bool Ledger::isDoneBy(double value) const
{
    if (m_bound.value() == forbidden)
        return true;
    return isStageProved() ? closes(m_precision.roundUp(lessAllowance(std::min(value, m_cutoff))), stageTolerance())
                           : isGapReached();
}

} // namespace tightrope
