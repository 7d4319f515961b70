#pragma once

#include "core/io/formats/format.h"

#include <map>

// What a CFN file's tables do not say: terms, weights, linear functions and constraints. Terms are in the functions'
// names where they can be. The rest is in a last field, "structure", which toulbar2 does not read. The tables alone
// define the problem, so the reader believes that field only where they agree with it.
namespace tightrope
{

class TextWriter;
class Tokenizer;

/// The name without its trailing digits and separators.
std::string_view termInCfnName(std::string_view name);
/// A name that toulbar2 reads, and that holds the factor's term if it can.
std::string cfnFunctionName(const Model& model, int factor);
/// For the second function of a factor that takes two.
inline std::string cfnSecondLimitName(const std::string& first)
{
    return first + ".2";
}

/// Writes nothing if the names say it all. Weights and penalties are left out unless the tables are exact.
void writeCfnStructure(const Model& model, bool tablesAreExact, TextWriter& out);
/// The fields `numbers` and `limits`, with all their digits.
void writeCfnLinearSum(const CostFunction& linear, TextWriter& out);

/// Reads the field's value. `factors` has those of the file's functions by name, and `step` is its last decimal.
void readCfnStructure(Tokenizer& text, const std::map<std::string, int>& factors, double step, ModelFile& file);

} // namespace tightrope
