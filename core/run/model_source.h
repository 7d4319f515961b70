#pragma once

#include "core/io/model_file.h"

namespace tightrope
{

/// Where a problem comes from, as the user named it.
struct ModelSource {
    std::filesystem::path path;
    std::optional<Values> values = {};
    std::filesystem::path evidence = {};
    /// Each VARIABLE=LABEL.
    std::vector<std::string> fixings = {};
};

struct LoadedModel {
    ModelFile file;
    std::vector<Fixing> fixings = {};
    double seconds = 0;
};

/// Throws InputError, before any work is done, for a file that cannot be written or that is one of the source's own.
/// An empty path asks for no file.
void checkOutputs(const ModelSource& source, std::initializer_list<std::string> paths);

/// Reads the model and its evidence. Evidence beside the model that was not asked for gets a warning.
/// Throws InputError.
LoadedModel loadModel(const ModelSource& source, const ReadProgress& progress = {});

} // namespace tightrope
