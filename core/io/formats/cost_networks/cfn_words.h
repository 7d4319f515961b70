#pragma once

#include <map>
#include <optional>
#include <string>

// The words of a CFN file, as the tokenizer returns them: perhaps in quotation marks, and then with JSON's escapes.
namespace tightrope
{

inline bool isQuoted(std::string_view word)
{
    return word.starts_with('"');
}

/// Without its quotation marks and the blanks inside them. Escapes stay as they are.
std::string_view unquoted(std::string_view word);
/// Likewise, and without a colon at its end: toulbar2 takes colons for blanks, even in quotation marks.
std::string_view tagIn(std::string_view word);
/// Whether it starts like a number.
bool isNumeric(std::string_view text);

/// Throws InputError for a bad escape or a control character.
std::string nameIn(std::string_view word);
std::string quotedName(const std::string& name);

/// The names of the variables, or of one variable's labels. The file may refer to either by name or by position, and
/// a name may itself be a number. It then wins, unless it was declared as a string and is referred to without quotes.
class CfnNames
{
public:
    /// False if the name is taken.
    bool add(const std::string& name, bool wasQuoted, int position);
    bool isEmpty() const { return m_entries.empty(); }

    struct Match {
        std::optional<int> position;
        /// The word is one entry's name, and another's position.
        bool isAmbiguous = false;
    };
    /// No position means that the word is not taken as a name.
    Match find(std::string_view word) const;

private:
    struct Entry {
        int position;
        bool wasQuoted;
    };
    std::map<std::string, Entry, std::less<>> m_entries;
    bool m_hasNumericNames = false;
};

} // namespace tightrope
