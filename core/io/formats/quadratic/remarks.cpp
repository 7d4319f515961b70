#include "core/io/formats/quadratic/remarks.h"

#include "core/io/formats/quadratic/terms.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{

namespace
{

/// The word after the key, past any blanks, colon or equals sign. Nothing if the text lacks the key.
std::optional<std::string_view> wordAfter(std::string_view text, std::string_view key)
{
    const std::size_t found = text.find(key);
    if (found == std::string_view::npos)
        return std::nullopt;
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t:=", found + key.size())));
    return text.substr(0, text.find_first_of(" \t;"));
}

} // namespace

void Remarks::read(std::string_view comment, long line)
{
    const std::string lower = lowerCase(comment.substr(1));
    const std::string_view text =
        std::string_view(lower).substr(std::min(lower.size(), lower.find_first_not_of("# \t")));
    if (const std::size_t key = text.find("vartype"); key != std::string_view::npos) {
        const std::size_t binary = text.find("binary", key);
        const std::size_t spin = text.find("spin", key);
        const std::string stated = binary == spin ? variableType : binary < spin ? "binary" : "spin";
        if (!variableType.empty() && variableType != stated)
            throw InputError("an earlier comment gives the variables another type");
        variableType = stated;
    }
    if (constexpr std::string_view key = "objectiveoffset"; text.starts_with(key)) {
        const auto stated = parseNumber(wordAfter(text, key).value_or(""));
        if (!stated || !(std::abs(*stated) <= largestWeight))
            throw InputError(
                fmt::format("ObjectiveOffset must be followed by a number of at most {:.0e}", largestWeight));
        if (offset && offset != stated)
            throw InputError("an earlier comment gives another ObjectiveOffset");
        offset = stated;
        return;
    }
    for (const char* key : {"offset", "constant"})
        if (warning.empty() && parseNumber(wordAfter(text, key).value_or("")).value_or(0) != 0)
            warning = fmt::format("the comment {} on line {} is not added to the objective; only one of the form "
                                  "'# ObjectiveOffset 10' is",
                                  excerpt(comment), line);
}

} // namespace tightrope
