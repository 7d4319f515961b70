#pragma once

#include <cmath>

namespace tightrope
{

/// A compensated sum (Neumaier), so that a huge term does not swallow the small ones.
class Sum
{
public:
    Sum& operator+=(double term)
    {
        const double total = m_total + term;
        m_lost += std::abs(m_total) >= std::abs(term) ? (m_total - total) + term : (term - total) + m_total;
        m_total = total;
        return *this;
    }

    double value() const { return std::isfinite(m_total) ? m_total + m_lost : m_total; }

private:
    double m_total = 0;
    double m_lost = 0;
};

} // namespace tightrope
