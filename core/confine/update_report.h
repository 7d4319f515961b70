#pragma once

#include "core/dual/storage/dual.h"
#include "core/trace/fine_steps.h"

namespace tightrope
{

/// What the update of one node has done, from the dual before it and after it.
NodeUpdate describeUpdate(const Dual& before, const Dual& after, int node, bool isForward);

} // namespace tightrope
