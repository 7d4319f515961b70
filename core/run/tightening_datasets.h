#pragma once

#include "core/dual/tightening/cycle.h"
#include "core/run/run_datasets.h"

// The group `tightening` of a run file.
namespace tightrope
{

void writeTightening(RunWriter& file, const Tightening& tightening);
/// Throws InputError for lists that do not fit each other. Whether they fit the model is for the reader to check.
Tightening readTightening(RunReader& file);

} // namespace tightrope
