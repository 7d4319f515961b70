#pragma once

#include "core/io/text/table.h"
#include "core/study/record.h"

namespace tightrope
{

/// One model's points, or a dataset's means, with what they show in sentences.
struct SweepSummary {
    Table table;
    std::vector<std::string> findings;
};

/// Of the records that are points of sweeps: one for each model, and one for each dataset of several.
std::vector<SweepSummary> summarizeSweeps(const std::vector<Record>& records);

std::string renderSweep(const SweepSummary& summary, TableStyle style);

/// The `points` field, for those records.
Json sweepPointsJson(const std::vector<Record>& records);

} // namespace tightrope
