#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

ModelFile readWcsp(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
WriteNotes writeWcsp(const Model& model, const WriteOptions& options, const TextSink& sink);

/// For a model with whole, non-negative costs and a finite energy limit.
void writeWcspText(const Model& model, const TextSink& sink);

} // namespace tightrope
