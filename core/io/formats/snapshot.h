#pragma once

#include "core/io/formats/format.h"

// Tightrope's own binary format, which keeps everything about a model, bit for bit. docs/formats.md has the layout.
namespace tightrope
{

constexpr int snapshotVersion = 1;
constexpr std::string_view snapshotMark = "\x89Tight\r\n";

ModelFile readSnapshot(std::unique_ptr<ByteSource> source, const std::filesystem::path& path = {},
                       const ReadOptions& options = {});
WriteNotes writeSnapshot(const Model& model, const WriteOptions& options, const TextSink& sink);

/// The checksum with which a snapshot ends.
std::string snapshotSeal(std::string_view bytes);

} // namespace tightrope
