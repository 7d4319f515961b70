#pragma once

#include "core/io/bytes/byte_source.h"
#include "core/model/model.h"
#include <optional>

// What the answer should have been. The functions that read throw InputError with the place and the cause.
namespace tightrope
{

struct Truth {
    /// A variable for whose true value the model has no label.
    struct Missing {
        int variable;
        /// A right point, or the number of a label.
        int wanted;
    };

    /// -1 where it is unknown or missing.
    Labeling labels;
    std::vector<Missing> missing = {};
    /// Whether it names right points, so that either of two candidates for the same one is true.
    bool isOfRightPoints = false;
    /// Empty, unless the file could also be read in another way.
    std::string note = {};

    bool accepts(const Model& model, int variable, Label label) const;
    int knownCount() const;
    /// The known variables on which the labeling differs; all of them for an empty one.
    std::vector<int> wrongIn(const Model& model, const Labeling& labeling) const;
};

/// Throws InputError unless there is a label or -1 for each variable, and some label. If they come in
/// rows, `width` must be that of the model's.
Truth truthFrom(Labeling labels, const Model& model, int width = 0);

/// Throws InputError unless it is finite and above zero.
void checkTruthScale(double scale);

/// A labeling in any form, in which -1 and ? are unknown, and a table may leave rows out. For a graph matching, also a
/// table of `left,right`. Or a picture whose grey values are `scale` times the labels, rounded, with 0 for unknown.
Truth parseTruth(std::unique_ptr<ByteSource> source, const Model& model, double scale);

/// For a picture, the usual scale at which it agrees most with `likely`. Nothing for any other file.
std::optional<double> guessTruthScale(std::unique_ptr<ByteSource> source, const Model& model, const Labeling& likely);

/// Whether the file is called NAME.truth, with any further ending.
bool isTruthFile(const std::filesystem::path& path);
/// The one such file in the folder that has the model's name; empty if there is none. Of several, it is the first by
/// name.
std::filesystem::path truthIn(const std::filesystem::path& folder, const std::filesystem::path& modelPath);

} // namespace tightrope
