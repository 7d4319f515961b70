#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

/// Cell tracking, as libmpopt reads it. Each detection, appearance, disappearance, move and division is a variable that
/// is off or on. A detection that is on has exactly one way in and one way out, and one that is off has none.
ModelFile readJug(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);

} // namespace tightrope
