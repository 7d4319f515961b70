#pragma once

#include "core/run/run_file.h"

namespace tightrope::testing
{

/// TIGHTROPE_SEEDS multiplies the number of models, for a longer hunt or a shorter one.
int seeds(int usual);

/// Solves, and keeps the trace and the proof. Only the fingerprint is read from `path`.
SavedRun runOn(const Model& model, const std::filesystem::path& path, const Options& options = {});

} // namespace tightrope::testing
