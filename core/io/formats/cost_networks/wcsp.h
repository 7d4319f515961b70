#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

ModelFile readWcsp(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
WriteNotes writeWcsp(const Model& model, const WriteOptions& options, const TextSink& sink);

/// For a model with whole, non-negative costs and a finite energy limit. A linear function with more entries than
/// `widestTable` is written as a keyword if one fits. Throws InputError if it can be neither a keyword nor a table.
void writeWcspText(const Model& model, const TextSink& sink, double widestTable = maxLinearEntries);

} // namespace tightrope
