#pragma once

#include "app/cli/answer.h"
#include "app/common/alternative_arguments.h"

namespace tightrope
{

/// Works out what is wanted beyond the result, within what the run has left of the time limit, and shows it with the
/// answer. Returns the result's status, or what has cut this work short.
Status showWithAlternatives(Console& console, const Model& model, Options options, const Result& result,
                            const AlternativesWanted& wanted, Answer answer);

} // namespace tightrope
