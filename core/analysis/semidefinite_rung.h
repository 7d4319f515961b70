#pragma once

#include "core/search/origin.h"

#include <optional>

namespace tightrope
{

struct SemidefiniteRung {
    double bound;
    /// May be null.
    std::shared_ptr<const Agreement> agreement;
};

/// The semidefinite relaxation on the labels that can beat `best`, without any split, and for about this much work.
/// Nothing if the dual is not dense, or too large for that work. Throws Stopped at a limit.
std::optional<SemidefiniteRung> climbSemidefiniteRung(const Dual& dual, const Labeling& best, double budget,
                                                      const Limits& limits, std::vector<std::string>& warnings);

} // namespace tightrope
