#pragma once

#include "core/io/bytes/byte_source.h"
#include "core/model/model.h"

// UAI evidence, in either layout. The functions that take a path throw InputError with the file, the place and the
// cause.
namespace tightrope
{

/// `sample` counts from 1. With zero, the file must hold no more than one.
std::vector<Fixing> parseEvidence(std::unique_ptr<ByteSource> source, const Model& model, int sample = 0);
std::vector<Fixing> readEvidence(const std::filesystem::path& path, const Model& model, int sample = 0);
int countSamples(const std::filesystem::path& path);
/// The evidence file that custom puts beside a model; empty if there is none.
std::filesystem::path evidenceBeside(const std::filesystem::path& modelPath);

} // namespace tightrope
