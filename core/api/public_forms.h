#pragma once

#include "core/api/tightrope/tightrope.h"
#include "core/run/explain.h"
#include "core/run/truth_comparison.h"

// The core's findings in the types of the installed header.
namespace tightrope
{

TermNumbers asPairs(std::span<const TermValue> values);

std::optional<TruthVerdict> publicForm(const std::optional<TruthComparison>& comparison);

/// Without the solution and the truth.
ExperimentDiagnosis publicForm(const Explanation& explanation, const Model& model, const Result& solved);

} // namespace tightrope
