#pragma once

#include "core/run/options.h"
#include "core/run/result.h"
#include "core/trace/events.h"

#include <stop_token>

namespace tightrope
{

/// Finds a labeling of least energy and proves it. At a limit, or when asked to stop, it returns the best labeling
/// and a valid bound. Throws InputError for fixings that do not fit the model.
Result solve(const Model& model, const Options& options = {}, Observer* observer = nullptr, std::stop_token stop = {});

} // namespace tightrope
