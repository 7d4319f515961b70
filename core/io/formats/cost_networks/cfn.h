#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

ModelFile readCfn(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
WriteNotes writeCfn(const Model& model, const WriteOptions& options, const TextSink& sink);

} // namespace tightrope
