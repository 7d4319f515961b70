#pragma once

#include "core/support/input_error.h"

#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace tightrope
{

/// The upper limit of a count that has none of its own.
constexpr int anyCount = std::numeric_limits<int>::max();

/// The whole text as a number, in any locale. Takes a leading plus, `inf` and `nan`.
std::optional<double> parseNumber(std::string_view text);

/// An energy or bound for people: ten significant digits, or more to reach four decimals, without trailing zeros.
std::string formatEnergy(double value);

/// A count of work for people, such as "4.2 G steps".
std::string formatWork(double work);

/// Text from a file, made safe and short enough for a message.
std::string excerpt(std::string_view text);

std::string lowerCase(std::string_view text);

/// Empty parts are kept.
std::vector<std::string_view> splitAt(char separator, std::string_view text);

/// For an entry that was to be read as a weight, and is negative or infinite.
InputError notAWeight(std::string_view entry);

} // namespace tightrope
