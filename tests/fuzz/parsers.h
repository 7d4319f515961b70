#pragma once

#include <string>
#include <string_view>

namespace tightrope::testing
{

/// Most changes to an HDF5 file's bytes never get past that library, so the input describes a sound file. Each line is
/// a dataset: its name, then `text`, `real` or any other word for whole numbers, then its content.
std::string asHdf5(std::string_view description);

/// Feeds the bytes to the parser of that name, a folder of tests/data/fuzz. Returns whether it accepted them.
/// Any exception but the clean refusal is let through.
bool feedParser(std::string_view parser, std::string_view bytes);

} // namespace tightrope::testing
