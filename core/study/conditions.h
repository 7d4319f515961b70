#pragma once

#include "core/run/model_source.h"

#include <nlohmann/json_fwd.hpp>

namespace tightrope
{

/// What a job of a batch applied to its model. Evidence can change the optimum beyond recognition, so every row says
/// it.
struct Conditions {
    std::string part;
    /// Paths; empty if there is none.
    std::string evidence;
    std::string unusedEvidence;
    int sample = 0;
    /// The variables that the evidence fixes.
    int observed = 0;
    std::vector<std::string> fixings;
    bool complete = false;
    std::vector<TermValue> weights;

    /// Looks beside the model for evidence that the source does not use.
    static Conditions of(const ModelSource& source);
    /// What was applied, in words that do not depend on the machine. Empty if nothing was.
    std::string applied() const;
    /// For a row of a table: never empty, and with the evidence that was left aside.
    std::string describe() const;
};

nlohmann::ordered_json toJson(const Conditions& conditions);
/// Throws the JSON library's exceptions, or InputError.
Conditions conditionsFromJson(const nlohmann::ordered_json& json);

} // namespace tightrope
