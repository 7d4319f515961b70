#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

ModelFile readOpenGm(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
WriteNotes writeOpenGm(const Model& model, const WriteOptions& options, const TextSink& sink);

} // namespace tightrope
