#pragma once

#include "app/cli/console.h"
#include "core/run/options.h"

#include <nlohmann/json.hpp>

// The result of a run, for people and as JSON.
namespace tightrope
{

/// The `conflict` field: why the model is infeasible. Null for any other result. The search for it gets what the run
/// has left of the time limit.
Json conflictOf(Console& console, const LoadedModel& loaded, Options options, const Result& result);

struct Answer {
    /// The first is the status.
    Console::Rows rows;
    Json json;

    void add(const Answer& more)
    {
        rows.insert(rows.end(), more.rows.begin(), more.rows.end());
        json.update(more.json);
    }
};

Answer answerOf(const LoadedModel& loaded, const Result& result, const Json& conflict, bool withInfo);

} // namespace tightrope
