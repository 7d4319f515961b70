#pragma once

#include "core/io/formats/format.h"
#include "core/model/matching.h"

namespace tightrope
{

ModelFile readDd(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
void writeDd(const Matching& matching, const TextSink& sink);

} // namespace tightrope
