#pragma once

#include "core/io/formats/format.h"

#include <map>

// What a CFN file's tables do not say: terms, weights and constraints. Terms are in the functions' names where they
// can be. The rest is in a last field, "structure", which toulbar2 does not read. The tables alone define the problem,
// so the reader believes that field only where they agree with it.
namespace tightrope
{

class TextWriter;
class Tokenizer;

/// The name without its trailing digits and separators.
std::string_view termInCfnName(std::string_view name);
/// A name that toulbar2 reads, and that holds the factor's term if it can.
std::string cfnFunctionName(const Model& model, int factor);

/// Writes nothing if the names say it all.
void writeCfnStructure(const Model& model, bool withWeights, TextWriter& out);

/// Reads the field's value. `factors` has those of the file's tables by name, and `step` is its last decimal.
void readCfnStructure(Tokenizer& text, const std::map<std::string, int>& factors, double step, ModelFile& file);

} // namespace tightrope
