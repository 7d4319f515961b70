#pragma once

#include "core/run/run_file.h"

#include <stop_token>

namespace tightrope
{

struct Verification {
    enum class Outcome { Accepted, Rejected, CutShort };

    Outcome outcome = Outcome::Accepted;
    /// Why it was rejected or cut short.
    std::string reason;
    std::vector<std::string> checked;
    std::vector<std::string> trusted;
    /// What the run claims beyond that. "Accepted" says nothing about it.
    std::vector<std::string> unchecked;
    /// The bound that was checked.
    double bound = -forbidden;
};

/// Checks a saved run against the model that was read from `modelPath`.
Verification verify(const Model& model, const std::filesystem::path& modelPath, const SavedRun& run,
                    double timeLimit = forbidden, const std::stop_token& stop = {});

} // namespace tightrope
