#pragma once

#include "app/common/arguments.h"
#include "core/run/model_source.h"
#include "core/run/options.h"

// The flags that the command line and the window share.
namespace tightrope
{

/// --values and --part
Arguments readingArguments(ModelSource& source);
/// MODEL and those
Arguments modelArguments(ModelSource& source);
/// --evidence, --sample, --fix and --complete
Arguments fixingArguments(ModelSource& source);
/// --likelihood
Arguments likelihoodArguments(ModelSource& source);
/// One for each of optionSpecs(), except those named.
Arguments optionArguments(Options& options, const std::vector<std::string>& except = {});

} // namespace tightrope
