#include "core/io/formats/cost_networks/cfn_words.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace tightrope
{

std::string_view unquoted(std::string_view word)
{
    if (!isQuoted(word))
        return word;
    word = word.substr(1, word.size() - 2);
    word.remove_prefix(std::min(word.size(), word.find_first_not_of(" \t")));
    return word.substr(0, word.find_last_not_of(" \t") + 1);
}

std::string_view tagIn(std::string_view word)
{
    word = unquoted(word);
    return word.substr(0, word.find_last_not_of(" \t:") + 1);
}

bool isNumeric(std::string_view text)
{
    return text.find_first_of("0123456789+-.") == 0;
}

std::string nameIn(std::string_view word)
{
    std::string name(unquoted(word));
    if (isQuoted(word) && name.find('\\') != std::string::npos) {
        // A backslash that is no escape of JSON's is part of the name.
        if (const auto decoded = nlohmann::json::parse('"' + name + '"', nullptr, false); decoded.is_string())
            name = decoded.get<std::string>();
    }
    if (std::any_of(name.begin(), name.end(), [](unsigned char byte) { return byte < ' '; }))
        throw InputError("the name " + excerpt(name) + " holds a control character");
    return name;
}

std::string quotedName(const std::string& name)
{
    std::string quoted = "\"";
    for (const char character : name) {
        if (character == '"' || character == '\\')
            quoted += '\\';
        quoted += character;
    }
    return quoted + '"';
}

bool CfnNames::add(const std::string& name, bool wasQuoted, int position)
{
    m_hasNumericNames = m_hasNumericNames || isNumeric(name);
    return m_entries.emplace(name, Entry{position, wasQuoted}).second;
}

CfnNames::Match CfnNames::find(std::string_view word) const
{
    const bool isNumber = isNumeric(unquoted(word));
    const auto found = isNumber && !m_hasNumericNames ? m_entries.end() : m_entries.find(nameIn(word));
    if (found == m_entries.end())
        return {};
    const auto [position, wasQuoted] = found->second;
    const double number = isNumber ? parseNumber(found->first).value_or(-1) : -1;
    const bool isPosition = number >= 0 && number < sizeOf(m_entries) && number == static_cast<int>(number);
    const bool isAmbiguous = isPosition && number != position;
    if (isPosition && wasQuoted && !isQuoted(word))
        return {std::nullopt, isAmbiguous};
    return {position, isAmbiguous};
}

} // namespace tightrope
