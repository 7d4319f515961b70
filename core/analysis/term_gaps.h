#pragma once

#include "core/model/lp_point.h"
#include "core/model/terms.h"

namespace tightrope
{

/// What a term costs in the best labeling and at the LP's optimum. Without a labeling or a point, that energy is
/// infinite, and the gap is not a number.
struct TermGap {
    std::string name;
    double energy = forbidden;
    double lpEnergy = forbidden;
    /// Their difference: what the LP saves here. It is negative where the LP pays more, to save elsewhere.
    double gap = 0;
};

/// For the terms that have any of these factors, largest gap first. `point` may be null.
std::vector<TermGap> splitGap(const Model& model, const TermIndex& terms, std::span<const int> factors,
                              const Labeling& labeling, const LpPoint* point);

} // namespace tightrope
