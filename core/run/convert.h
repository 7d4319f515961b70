#pragma once

#include "core/io/model_file.h"

namespace tightrope
{

/// Writes the model in the format of the path's ending, or throws InputError if the optimum would not survive.
WriteNotes convertModel(const Model& model, const std::filesystem::path& path, const WriteOptions& options = {});
/// The same, and a maximisation stays one, or a note says how the costs relate to the file's own.
WriteNotes convertFile(const ModelFile& file, const std::filesystem::path& path, WriteOptions options = {});

} // namespace tightrope
