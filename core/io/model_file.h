#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

struct Format {
    std::string name;
    std::vector<std::string> endings;
    /// The path is that of the source, if it has one. Null for a format that is only written.
    ModelFile (*read)(std::unique_ptr<ByteSource> source, const std::filesystem::path& path,
                      const ReadOptions& options);
    /// Throws InputError if the optimum would not survive. Null for a format that is only read.
    WriteNotes (*write)(const Model& model, const WriteOptions& options, const TextSink& sink);
    bool keepsNames = false;
    bool keepsEnergyLimit = false;
    bool hasParts = false;
    bool keepsPositions = false;
};

const std::vector<Format>& formats();
/// By the ending, in either case, before any .gz or .xz. Null if there is none.
const Format* findFormat(const std::filesystem::path& path);
/// The file's name without its format's and its compression's endings.
std::string modelName(const std::filesystem::path& path);

/// These throw InputError with the file, the place and the cause.
ModelFile readModel(const std::filesystem::path& path, const ReadOptions& options = {});
WriteNotes writeModel(const Model& model, const std::filesystem::path& path, const WriteOptions& options = {});

} // namespace tightrope
