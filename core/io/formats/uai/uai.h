#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

ModelFile readUai(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
ModelFile readLg(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
WriteNotes writeUai(const Model& model, const WriteOptions& options, const TextSink& sink);
WriteNotes writeLg(const Model& model, const WriteOptions& options, const TextSink& sink);

} // namespace tightrope
