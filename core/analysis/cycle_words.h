#pragma once

#include "core/dual/tightening/cycle.h"

// A frustrated cycle in words.
namespace tightrope
{

/// Whether every node has two labels and the same one marked, so that a cut edge simply has different labels.
bool isPlainCycle(const Model& model, const Cycle& cycle);
/// "equal" or "different".
std::string wishOf(const Cycle& cycle, int edge);
/// Such as "a = b ≠ c = a", with each node's marked label where that matters.
std::string describePath(const Model& model, const Cycle& cycle);
/// Why its edges cannot all have what they want.
std::string describeFrustration(const Model& model, const Cycle& cycle);

} // namespace tightrope
