#pragma once

#include <cmath>

namespace tightrope
{

/// A compensated sum of the second order (Klein), so that neither a huge term nor the rounding errors of many of them
/// swallow the small ones.
class Sum
{
public:
    Sum& operator+=(double term)
    {
        m_lostAgain += add(m_lost, add(m_total, term));
        return *this;
    }

    double value() const { return std::isfinite(m_total) ? m_total + m_lost + m_lostAgain : m_total; }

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
