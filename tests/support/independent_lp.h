#pragma once

#include "core/model/model.h"

// The local polytope LP of a small model, stated without the solver's code and solved by the cbc program.
namespace tightrope::testing
{

/// Each term's energy at an optimum.
std::map<std::string, double> lpEnergies(const Model& model);
double lpValue(const Model& model);

} // namespace tightrope::testing
