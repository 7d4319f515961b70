#pragma once

#include "core/io/byte_source.h"
#include "core/model/model.h"

// Evidence and labelings. The functions that take a path throw InputError with the file, the place and the cause.
namespace tightrope
{

/// Either UAI layout, with at most one sample.
std::vector<Fixing> parseEvidence(std::unique_ptr<ByteSource> source, const Model& model);
std::vector<Fixing> readEvidence(const std::filesystem::path& path, const Model& model);
/// The evidence file that custom puts beside a model; empty if there is none.
std::filesystem::path evidenceBeside(const std::filesystem::path& modelPath);

/// Bare labels, or the UAI result layout, of which the last solution counts.
Labeling parseLabeling(std::unique_ptr<ByteSource> source, const Model& model);
Labeling readLabeling(const std::filesystem::path& path, const Model& model);
/// In the UAI result layout if the path ends in .MPE or .MAP, else as bare labels.
void writeLabeling(const std::filesystem::path& path, const Labeling& labeling);

} // namespace tightrope
