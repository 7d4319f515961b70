#pragma once

#include "core/io/bytes/byte_source.h"
#include "core/io/companions/labeling_table.h"
#include "core/model/model.h"

// Labelings. The functions that take a path throw InputError with the file, the place and the cause.
namespace tightrope
{

struct LabelingFile {
    Labeling labeling;
    /// Empty, unless the file could also be read in another way.
    std::string note = {};
};

/// Bare label numbers, the UAI result layout, of which the last solution counts, or names: see labeling_table.h.
LabelingFile parseLabeling(std::unique_ptr<ByteSource> source, const Model& model, Labels labels = Labels::All);
LabelingFile readLabeling(const std::filesystem::path& path, const Model& model);
/// Throws InputError unless there is a label in range, or -1, for each variable.
void checkPartialLabeling(Labeling labeling, const Model& model);

/// By the path's ending: a table for .csv, the UAI result layout for .MPE and .MAP, and else bare label numbers.
void writeLabeling(const std::filesystem::path& path, const Model& model, const Labeling& labeling);

} // namespace tightrope
