#pragma once

#include "core/io/text/table.h"
#include "core/study/batch.h"

// The results of a batch against the truth.
namespace tightrope
{

/// Changes with the truth's contents and scale, so that a rerun can tell whether it must compare again.
std::string truthKey(const ModelSource& source);

/// Whether the job has a truth with which the record has not been compared.
bool needsTruth(const Job& job, const Record& record);

/// Reads the job's model and truth. What is wrong with them becomes the error. After a stop, the result means nothing.
TruthCheck checkTruth(const Job& job, const Record& record, const std::stop_token& stop);

std::string accuracyText(double accuracy);
/// Such as "97.31% model"; empty without a truth.
std::string describeTruth(const Record& record);

/// For each dataset and method: the mean accuracy, and how often each verdict was given.
Table accuracyTable(const std::vector<const Record*>& records);

/// A row for each of the records that has a truth.
Table truthTable(const std::vector<const Record*>& records);

} // namespace tightrope
