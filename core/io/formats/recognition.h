#pragma once

#include "core/io/bytes/byte_source.h"

#include <vector>

namespace tightrope
{

/// The keys of the formats that the start of a text points to: one if it leaves no doubt, and none if it says nothing.
/// The text stays unread. `ending` is that of the file's name, in lower case.
std::vector<std::string> recognizeFormats(ByteSource& text, std::string_view ending);

} // namespace tightrope
