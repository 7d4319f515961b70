#pragma once

#include "core/io/companions/truth.h"
#include "core/io/model_file.h"
#include "core/run/options.h"

#include <stop_token>

namespace tightrope
{

/// As parseTruth() reads it, or the labeling of a saved run. Throws InputError, naming the file.
Truth readTruth(const std::filesystem::path& path, const Model& model, double scale,
                std::vector<std::string>& warnings);

/// The truth with the best labels where it gives none.
struct CompletedTruth {
    Truth truth;
    /// Empty if there is no completion. Missing labels count as unknown here.
    Labeling labeling = {};
    /// No completion costs less.
    double lowerBound = -forbidden;
    /// Why the model forbids it, each in a sentence. Only the first few are listed.
    std::vector<std::string> obstacles = {};
    int obstacleCount = 0;
};

/// Within the options' fixings and limits, but always by the default method.
CompletedTruth completeTruth(const ModelFile& file, Truth truth, const Options& options, const std::stop_token& stop);

} // namespace tightrope
