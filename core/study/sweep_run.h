#pragma once

#include "core/study/batch.h"

namespace tightrope
{

/// Runs the jobs of a plan with weights to sweep. They run in this process, model by model, so that each can start
/// from the one before. With a folder, each record is written at once, and those that are there are not run again.
///
/// Returns the records in the order of the jobs, without those that an interruption has left undone. A model that
/// cannot be used gets records with the error, which are not stored. If that is every model, it throws InputError.
std::vector<Record> runSweep(const BatchPlan& plan, const std::vector<Job>& jobs,
                             const std::function<void(const Record&)>& onFinished, const std::stop_token& stop);

} // namespace tightrope
