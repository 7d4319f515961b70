#pragma once

#include <cmath>
#include <numbers>
#include <random>

namespace tightrope
{

/// The standard's distributions differ between libraries; these give the same model from a seed everywhere.
class Random
{
public:
    explicit Random(std::uint64_t seed)
        : m_engine(seed)
    {
    }

    int below(int count) { return static_cast<int>(m_engine() % count); }
    double uniform(double from = 0, double to = 1)
    {
        return from + (to - from) * static_cast<double>(m_engine() >> 11) * 0x1p-53;
    }
    bool chance(double probability) { return uniform() < probability; }

    double normal(double deviation)
    {
        const double radius = std::sqrt(-2 * std::log(1 - uniform()));
        return deviation * radius * std::cos(uniform(0, 2 * std::numbers::pi));
    }

private:
    std::mt19937_64 m_engine;
};

} // namespace tightrope
