#pragma once

#include "core/alternatives/alternatives.h"
#include "core/io/bytes/output_file.h"

namespace tightrope
{

/// Writes a list as the JSON array `solutions`, entry by entry, since its labelings in full can take gigabytes. Returns
/// how many it wrote, which is fewer than all only if a limit has been reached.
int writeSolutions(const Labeling& optimum, const AlternativeList& list, const Limits& limits, const TextSink& sink);

} // namespace tightrope
