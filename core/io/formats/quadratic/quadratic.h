#pragma once

#include "core/io/formats/format.h"

// Quadratic functions of binary variables. All five formats are lists of "i j weight". They differ in where the numbers
// start, in whether a pair counts twice, in the variables' values, and in the sign; docs/formats.md has the table.

namespace tightrope
{

ModelFile readQbsolv(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
/// A file that does not state its variable type needs the format coo-binary or coo-spin.
ModelFile readCoo(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
ModelFile readQpbo(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
ModelFile readBiqMac(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
ModelFile readMaxCut(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);

} // namespace tightrope
