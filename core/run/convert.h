#pragma once

#include "core/io/model_file.h"

namespace tightrope
{

/// Writes the model in the format of the path's ending, or throws InputError if the optimum would not survive.
WriteNotes convertModel(const Model& model, const std::filesystem::path& path, const WriteOptions& options = {});

} // namespace tightrope
