#pragma once

#include "core/dual/storage/dual.h"
#include "core/exact/goal.h"
#include "core/exact/work_meter.h"

// What a long search does now and then, so that it has a good labeling and a good bound whenever it is stopped.
// Both spend about `budget`, and return early at a limit.
namespace tightrope
{

/// Offers the labeling of a mini-bucket elimination, and returns its bound for the labelings below the cutoff.
double boundByMiniBuckets(const Dual& dual, Goal& goal, double budget, const Limits& limits);

/// Solves one random neighbourhood of the goal's labeling after another, with the other nodes held.
void searchNeighbourhoods(const Dual& dual, Goal& goal, double budget, WorkMeter& meter, const Limits& limits);

} // namespace tightrope
