#pragma once

#include "core/confine/progress.h"

namespace tightrope
{

/// Expansion on the whole of a picture, from the best labeling so far. Throws Stopped at a limit.
void expandEverywhere(const Model& model, Progress& progress, Reporter& reporter, const Limits& limits);

/// Whether the model is a picture in which few pixels prefer any labels, as in a montage. What they take then follows
/// from far away, which the ascent learns slowly, and a cut at once.
bool needsExpansionFirst(const Model& model);

} // namespace tightrope
