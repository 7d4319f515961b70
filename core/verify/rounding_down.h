#pragma once

#include <cmath>
#include <limits>

namespace tightrope
{

/// The sum, rounded down. A bound made of such sums holds however large the messages in it are.
template <class Real>
Real sumBelow(Real first, Real second)
{
    const Real sum = first + second;
    const Real taken = sum - first;
    const bool wasRoundedUp = (first - (sum - taken)) + (second - taken) < 0;
    return wasRoundedUp ? std::nextafter(sum, -std::numeric_limits<Real>::infinity()) : sum;
}

template <class Real, class Term>
void addBelow(Real& total, Term term)
{
    total = sumBelow(total, Real{term});
}

inline double doubleBelow(long double value)
{
    const auto nearest = static_cast<double>(value);
    return nearest > value ? std::nextafter(nearest, -std::numeric_limits<double>::infinity()) : nearest;
}

inline long double productBelow(long double first, long double second)
{
    const long double product = first * second;
    return std::fma(first, second, -product) < 0 ? std::nextafter(product, -HUGE_VALL) : product;
}

} // namespace tightrope
