#pragma once

#include "core/support/numbers.h"

// Of toulbar2's global cost functions, only all-different is read, and only where it cannot be violated.

namespace tightrope
{

/// These all take a metric and the cost of a violation. Throws InputError for any other.
inline void checkIsAllDifferent(std::string_view keyword)
{
    if (keyword != "salldiff" && keyword != "salldiffdp" && keyword != "salldiffkp" && keyword != "walldiff")
        throw InputError("the global cost function " + excerpt(keyword) + " is not supported");
}

/// Under each of these metrics, any violation pays the cost at least once.
inline void checkMetric(std::string_view keyword, std::string_view metric)
{
    if (metric != "var" && metric != "dec" && metric != "decbi" && metric != "hard" && metric != "lin"
        && metric != "quad")
        throw InputError("the global cost function " + excerpt(keyword) + " is not supported with the metric "
                         + excerpt(metric));
}

inline InputError softAllDifferent(std::string_view keyword)
{
    return InputError("the global cost function " + excerpt(keyword)
                      + " is supported only as a hard constraint, with a cost that reaches the bound");
}

} // namespace tightrope
