#pragma once

#include "app/cli/console.h"
#include "core/run/options.h"

// The result of a run, for people and as JSON.
namespace tightrope
{

/// The `conflict` field: why the model is infeasible. Null for any other result. The search for it gets what the run
/// has left of the time limit.
Json conflictOf(Console& console, const LoadedModel& loaded, Options options, const Result& result);

void showAnswer(Console& console, const LoadedModel& loaded, const Result& result, const Json& conflict, bool withInfo);

} // namespace tightrope
