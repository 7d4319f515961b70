#pragma once

#include "app/common/arguments.h"
#include "core/alternatives/alternatives.h"

namespace tightrope
{

/// What is asked for beyond the optimum.
struct AlternativesWanted {
    ListRequest list;
    bool margins = false;

    /// --best, --within, --distance and --margins
    Arguments arguments();
    /// Throws InputError for flags that do not go together.
    void check(const Options& options) const;
};

} // namespace tightrope
