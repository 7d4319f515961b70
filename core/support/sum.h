#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace tightrope
{

/// A compensated sum of the second order (Klein), so that neither a huge term nor the rounding errors of many of them
/// swallow the small ones.
class Sum
{
public:
    Sum() = default;
    explicit Sum(double term)
        : m_total(term)
    {
    }

    Sum& operator+=(double term)
    {
        m_lostAgain += add(m_lost, add(m_total, term));
        return *this;
    }

    Sum& operator+=(const Sum& other)
    {
        *this += other.m_total;
        return std::isfinite(other.m_total) ? (*this += other.m_lost) += other.m_lostAgain : *this;
    }

    friend Sum operator+(Sum sum, double term) { return sum += term; }

    /// The difference is rounded only once, so it keeps its digits however large the two sums are.
    friend double operator-(const Sum& first, const Sum& second)
    {
        if (!std::isfinite(first.m_total) || !std::isfinite(second.m_total))
            return first.m_total == second.m_total ? 0 : first.m_total - second.m_total;
        return (Sum(first.m_total) + -second.m_total + first.m_lost + -second.m_lost + first.m_lostAgain
                + -second.m_lostAgain)
            .value();
    }

    /// The nearest double, so that the order of the terms does not show in the last digit.
    double value() const
    {
        if (!std::isfinite(m_total))
            return m_total;
        double high = m_total;
        double low = m_lost;
        const double lowest = add(low, m_lostAgain);
        low = add(high, low);
        // If `low` is exactly half a digit, only what lies below it can say which way to round. Rounding it to an odd
        // last bit keeps that (Boldo and Melquiond 2008).
        if (const double rest = add(low, lowest); rest != 0 && (std::bit_cast<std::uint64_t>(low) & 1) == 0)
            low = std::nextafter(low, rest * HUGE_VAL);
        return high + low;
    }

    /// What the plain sum of the two loses.
    static double errorOf(double first, double second) { return add(first, second); }

private:
    /// Returns the rounding error (Knuth's two-sum).
    static double add(double& total, double term)
    {
        const double before = total;
        total += term;
        const double taken = total - before;
        return (before - (total - taken)) + (term - taken);
    }

    double m_total = 0;
    double m_lost = 0;
    double m_lostAgain = 0;
};

} // namespace tightrope
