#pragma once

#include "core/model/model.h"
#include "core/run/result_json.h"

namespace tightrope
{

/// A model's terms and constraints in brief, as `info` shows them and a run file keeps them.
struct Outline {
    struct ConstraintSize {
        Constraint::Kind kind = Constraint::Kind::AllDifferent;
        int variables = 0;
        int factors = 0;

        bool operator==(const ConstraintSize&) const = default;
    };

    std::vector<TermSize> terms;
    std::vector<ConstraintSize> constraints;
    /// A checksum of each factor's term and weight, and of all that the constraints say.
    std::string fingerprint;

    bool operator==(const Outline&) const = default;
};

Outline outlineOf(const Model& model);

/// Such as "data (9 factors), smoothness (12 factors)". Of many, only the first are named.
std::string termsText(const Outline& outline);
/// Such as "27 all_different (972 factors)". Empty if there are none.
std::string constraintsText(const Outline& outline);

/// With the fields `terms`, `constraints` and `fingerprint`.
Json toJson(const Outline& outline);
/// Throws the JSON library's exceptions, or InputError, for anything that toJson did not write.
Outline outlineFromJson(const Json& json);

} // namespace tightrope
