#pragma once

#include "core/model/model.h"

// Random models of the kinds that minimum cuts and squares are for. Half have costs that are not whole.
namespace tightrope::testing
{

/// Up to ten variables with two labels, in pairs that may repel if `repels`. With ties, forbidden entries, repeated
/// scopes and weights.
Model binaryModel(std::uint64_t seed, bool repels);
/// Up to five variables, whose costs are convex in the labels and in their differences, with straight stretches.
Model convexModel(std::uint64_t seed);
/// A Potts picture, row by row, whose weak own costs leave the LP loose.
Model flatPicture(std::uint64_t seed, int width, int length, int labels, bool hasDiagonals = false);

} // namespace tightrope::testing
