#pragma once

#include "app/common/arguments.h"
#include "core/run/model_source.h"
#include "core/run/options.h"

// The flags that the command line and the window share.
namespace tightrope
{

struct BatchPlan;

/// --values and --part
Arguments readingArguments(ModelSource& source);
/// MODEL and those
Arguments modelArguments(ModelSource& source);
/// --evidence, --sample, --fix and --complete
Arguments fixingArguments(ModelSource& source);
/// --likelihood
Arguments likelihoodArguments(ModelSource& source);
/// --weight
Arguments weightArguments(ModelSource& source);

/// --truth and --truth-scale. For several models, the truth may be a folder.
Arguments truthArguments(ModelSource& source, bool isForDataset = false);

/// The models of a batch or a sweep, how they are read and fixed, and their truth.
Arguments datasetArguments(BatchPlan& plan);

/// One for each of optionSpecs(), except those named.
Arguments optionArguments(Options& options, const std::vector<std::string>& except = {});

} // namespace tightrope
