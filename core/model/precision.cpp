#include "core/model/precision.h"

#include <algorithm>

namespace tightrope
{

Precision::Precision(const Model& model, const Limits& limits)
    : m_range(costRange(model, limits))
    , m_spacing(costSpacing(model, m_range, limits))
{
}

double Precision::promisedGap(const Sum& energy) const
{
    const double height = heightOf(energy);
    // At a height near zero, the spacing alone says what is small.
    const double negligible = std::min(1e-5 * m_spacing.usualDistance, 1e-3 * m_spacing.leastDistance);
    // A height of about one cost leaves a digit less, since the rounding allowance has a fixed part.
    const double share = 1e-9 * std::max(height, 10 * std::min(height, m_spacing.typical));
    const double gap = std::min(std::max(share, negligible), loosestTolerance(energy.value()));
    return m_spacing.hasExactStep() && height < m_spacing.reach ? std::min(gap, m_spacing.step / 2) : gap;
}

double Precision::tolerance(const Sum& energy) const
{
    const double gap = std::min(promisedGap(energy), m_spacing.usualDistance / 100);
    return heightOf(energy) < m_spacing.reach ? std::min(gap, m_spacing.step / 2) : gap;
}

double Precision::stepAt(const Sum& energy) const
{
    const double height = heightOf(energy);
    return height < m_spacing.reach && 4 * driftAt(height) <= tolerance(energy) ? m_spacing.step : 0;
}

Sum Precision::roundUp(const Sum& bound) const
{
    const double step = stepAt(bound);
    if (step == 0 || !std::isfinite(bound.value()))
        return bound;
    const double height = heightOf(bound);
    const double drift = driftAt(height + step);
    // Near the end of the reach the height itself is rounded, so the last steps are counted from close by.
    const double nearby = step * std::floor(height / step);
    const Sum start = m_range.base + nearby;
    const Sum rounded = start + step * std::ceil((bound - start - drift) / step) + -drift;
    return rounded - bound > 0 ? rounded : bound;
}

} // namespace tightrope
