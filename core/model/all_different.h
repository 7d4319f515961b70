#pragma once

#include "core/model/model.h"

namespace tightrope
{

/// Forbids any two of the variables to have the same label number. It adds a table for each pair, and `auto` makes an
/// at-most-one factor of them for each label. Throws InputError, and then leaves the model as it was.
void addAllDifferent(Model& model, const std::vector<int>& scope);

} // namespace tightrope
