#pragma once

#include <algorithm>
#include <cmath>

namespace tightrope
{

/// The lesser of two values, with the corner rounded off: it lies `temperature` below them where they are equal, and is
/// exact once they are four times that apart. Plain ascent can get stuck in such corners, short of the LP's optimum.
inline float softMinimum(float first, float second, float temperature)
{
    const float nearness = std::max(0.0F, 4 * temperature - std::abs(first - second));
    return std::min(first, second) - (temperature > 0 ? nearness * nearness / (16 * temperature) : 0);
}

} // namespace tightrope
