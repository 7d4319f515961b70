#pragma once

#include <string_view>

namespace tightrope::testing
{

/// Feeds the bytes to the parser of that name, a folder of tests/data/fuzz. Returns whether it accepted them.
/// Any exception but the clean refusal is let through.
bool feedParser(std::string_view parser, std::string_view bytes);

} // namespace tightrope::testing
