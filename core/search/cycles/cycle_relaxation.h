#pragma once

#include "core/search/technique.h"

// Tightening by frustrated cycles as a technique of the portfolio. It raises the bound by the cycles' multipliers,
// rounds their fractional point to labelings, removes the labels that the tightened bound rules out, and branches on
// that bound if it is much the best. core/dual/tightening has the mathematics.
namespace tightrope
{

/// Null for a problem without an origin.
std::unique_ptr<Technique> makeCycleRelaxation(Arena& arena);

} // namespace tightrope
