#pragma once

#include "core/io/bytes/byte_source.h"

#include <string>

namespace tightrope
{

/// Above what deflate can reach. A dataset that claims more has not stored its values.
constexpr int maxCompressionRatio = 1100;

/// The HDF5 library trusts parts of a file's structure, and dies of some damage there, so a worker opens the file
/// first: the one at `path`, or else `image`. Throws InputError if it is damaged. Returns a warning if the trial could
/// not be made.
std::string tryHdf5InWorker(const std::filesystem::path& path, const std::string& image, const ReadProgress& progress);

} // namespace tightrope
