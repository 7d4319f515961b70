#pragma once

#include "core/search/technique.h"

namespace tightrope
{

/// For a part of a picture: makes each square of four pixels agree with its edges. Where many labels are tied
/// throughout a flat region, no single cycle gains anything, and all of these together gain most of the gap.
std::unique_ptr<Technique> makeSquareRelaxation(Arena& arena);

} // namespace tightrope
