#pragma once

#include "core/run/model_source.h"

namespace tightrope
{

/// A tab-separated list with a column `file` and perhaps one of `options`, which add to `reading`. Paths start from
/// `folder`. Throws InputError with the line and the cause.
std::vector<ModelSource> parseModelList(std::unique_ptr<ByteSource> source, const std::filesystem::path& folder,
                                        const ModelSource& reading);

} // namespace tightrope
