#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

struct Format {
    /// For --format.
    std::string key;
    std::string name;
    /// None for a format that has to be asked for.
    std::vector<std::string> endings;
    /// The path is that of the source, if it has one. Null for a format that is only written.
    ModelFile (*read)(std::unique_ptr<ByteSource> source, const std::filesystem::path& path,
                      const ReadOptions& options);
    /// Throws InputError if the optimum would not survive. Null for a format that is only read.
    WriteNotes (*write)(const Model& model, const WriteOptions& options, const TextSink& sink) = nullptr;
    bool keepsNames = false;
    bool keepsEnergyLimit = false;
    bool hasParts = false;
    bool keepsPositions = false;
    bool isText = true;
    /// Whether it can hold a linear function that is too wide for a table.
    bool keepsWideSums = false;
};

const std::vector<Format>& formats();
/// By the ending, in either case, before any .gz or .xz. Null if there is none.
const Format* findFormat(const std::filesystem::path& path);
/// By its key, or by an ending without the dot. Throws InputError unless it can be read.
const Format& formatCalled(std::string_view key);
/// The file's name without its format's and its compression's endings.
std::string modelName(const std::filesystem::path& path);

/// A file whose ending names no format is read by its content, if that leaves no doubt.
/// These throw InputError with the file, the place and the cause.
ModelFile readModel(const std::filesystem::path& path, const ReadOptions& options = {});
WriteNotes writeModel(const Model& model, const std::filesystem::path& path, const WriteOptions& options = {});

} // namespace tightrope
