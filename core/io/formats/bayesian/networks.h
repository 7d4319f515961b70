#pragma once

#include "core/io/formats/format.h"

// Bayesian networks. The energy is -ln of the joint probability, so the optimum is the most probable explanation.

namespace tightrope
{

ModelFile readBif(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
ModelFile readXmlBif(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadOptions& options);
ModelFile readHuginNet(std::unique_ptr<ByteSource> source, const std::filesystem::path& path,
                       const ReadOptions& options);

} // namespace tightrope
