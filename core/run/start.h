#pragma once

#include "core/run/options.h"

#include <filesystem>

namespace tightrope
{

/// Sets the options to start from a labeling file, or from a saved run's labeling and reparametrization. Fixed
/// variables take their fixed labels. Returns what the user should know. Throws InputError.
std::vector<std::string> startFromFile(const std::filesystem::path& path, const Model& model, Options& options);

} // namespace tightrope
