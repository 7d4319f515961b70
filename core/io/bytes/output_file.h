#pragma once

#include <filesystem>
#include <functional>

namespace tightrope
{

using TextSink = std::function<void(std::string_view)>;

/// Writes what `produce` hands to its sink, compressed if the path ends in .gz or .xz. The file gets its name only
/// when it is whole, so a failure leaves an earlier one as it was. Throws InputError, naming the file.
void writeFile(const std::filesystem::path& path, const std::function<void(const TextSink&)>& produce);
void writeFile(const std::filesystem::path& path, std::string_view content);

/// Throws now what writeFile would throw later for a missing or read-only folder.
void checkWritable(const std::filesystem::path& path);

} // namespace tightrope
