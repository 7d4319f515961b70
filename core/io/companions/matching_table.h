#pragma once

#include "core/model/model.h"

namespace tightrope
{

struct MatchedPair {
    int left;
    /// -1 for a left point that has no partner.
    int right;
};

/// A table of `left,right`, as a spreadsheet saves it. A header may put the two columns anywhere. A right point is
/// its number, with or without the `r`; "unmatched", "none", "-" and -1 stand for no partner, and a row without one is
/// left out. Returns nothing for text of another kind. Throws InputError with the line.
std::optional<std::vector<MatchedPair>> parseMatchingTable(std::string_view text, const RightPoints& points);

} // namespace tightrope
