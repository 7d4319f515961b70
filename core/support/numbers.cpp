#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>
#include <fast_float/fast_float.h>
#include <fmt/core.h>

namespace tightrope
{

std::optional<double> parseNumber(std::string_view text)
{
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
        text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = fast_float::from_chars(text.begin(), text.end(), value);
    if (end != text.end() || error == std::errc::invalid_argument)
        return std::nullopt;
    return value;
}

std::string formatEnergy(double value)
{
    const int wholeDigits =
        std::abs(value) >= 1 && std::abs(value) < 1e16 ? 1 + static_cast<int>(std::log10(std::abs(value))) : 0;
    return fmt::format("{:.{}g}", value + 0.0, std::clamp(wholeDigits + 4, 10, 16));
}

std::string formatWork(double work)
{
    return work < 1e9 ? fmt::format("{:.0f} M steps", work / 1e6) : fmt::format("{:.1f} G steps", work / 1e9);
}

std::string excerpt(std::string_view text)
{
    constexpr std::size_t longest = 40;
    std::string shown(text.substr(0, longest));
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, '?');
    return "'" + shown + (text.size() > longest ? "...'" : "'");
}

std::vector<std::string_view> splitAt(char separator, std::string_view text)
{
    std::vector<std::string_view> parts;
    for (std::size_t begin = 0, end = 0; end != std::string_view::npos; begin = end + 1) {
        end = text.find(separator, begin);
        parts.push_back(text.substr(begin, end - begin));
    }
    return parts;
}

InputError notAWeight(std::string_view entry)
{
    return {excerpt(entry) + " is not a weight",
            {"if the entries are energies or logarithms, use --values energies or --values logs",
             "values",
             {"energies", "logs"}}};
}

std::string lowerCase(std::string_view text)
{
    std::string lower(text);
    for (char& letter : lower)
        if (letter >= 'A' && letter <= 'Z')
            letter = static_cast<char>(letter - 'A' + 'a');
    return lower;
}

} // namespace tightrope
