#pragma once

#include "core/io/model_file.h"

namespace tightrope
{

/// Soft evidence. Each text is VARIABLE=W1,W2,... with a weight for each label, and adds -ln of it to the label's cost.
/// Throws InputError.
void addLikelihoods(const std::vector<std::string>& texts, ModelFile& file);
/// The same for variables with their weights.
void addLikelihoods(const std::vector<std::pair<int, std::vector<double>>>& likelihoods, ModelFile& file);

} // namespace tightrope
