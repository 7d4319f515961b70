#pragma once

#include "core/run/explain.h"
#include "core/run/result_json.h"

// A diagnosis for people, and as JSON.
namespace tightrope
{

std::string explanationText(const Model& model, const Result& solved, const Explanation& explanation);
Json explanationJson(const Model& model, const Result& solved, const Explanation& explanation);

} // namespace tightrope
