#pragma once

#include "core/model/terms.h"
#include "core/run/result.h"

#include <nlohmann/json_fwd.hpp>

namespace tightrope
{

using Json = nlohmann::ordered_json;

/// Null for an infinite value.
Json jsonNumber(double value);
/// `ifNull` undoes jsonNumber.
double numberOr(const Json& value, double ifNull);
/// Throws InputError unless it is a whole number from zero up that fits an int.
int countFrom(const Json& value);
/// Text that is not UTF-8, as names in a file may be, is replaced rather than refused.
std::string jsonText(const Json& json);

/// A list with each term's `name` and `energy`.
Json termsJson(std::span<const TermValue> energies);
/// An object with each term's weight.
Json weightsJson(std::span<const TermValue> weights);
std::vector<TermValue> weightsFromJson(const Json& json);

Json toJson(const Result& result, double readSeconds);
/// Throws the JSON library's exceptions, or InputError, for anything that toJson did not write.
Result resultFromJson(const Json& json);

} // namespace tightrope
