#pragma once

#include "core/io/model_file.h"

namespace tightrope
{

/// Soft evidence. Each text is VARIABLE=W1,W2,... with a weight for each label, and adds -ln of it to the label's cost.
/// Throws InputError.
void addLikelihoods(const std::vector<std::string>& texts, ModelFile& file);

} // namespace tightrope
