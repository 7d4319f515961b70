#include "core/io/formats/bayesian/phrase.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{

const Phrase::Word& Phrase::read(Tokenizer& text, std::string_view what)
{
    Word& word = words.emplace_back(Word{std::string(text.word(what))});
    for (const char character : text.gap())
        (character == ',' ? word.hasComma : word.hasBlank) = true;
    return word;
}

std::vector<std::string> Phrase::names(Cut cut) const
{
    std::vector<std::string> found;
    found.reserve(words.size());
    std::string name;
    int depth = 0;
    for (const Word& word : words) {
        depth += word.is('(') || word.is('[') ? 1 : word.is(')') || word.is(']') ? -1 : 0;
        const bool isQuoted = word.text.starts_with('"');
        const bool endsName = &word == &words.back() || cut == Cut::AtWords
            || (cut == Cut::AtBlanks && (word.hasBlank || (isQuoted && name.empty())))
            || (cut == Cut::AtCommas && word.hasComma)
            || (cut == Cut::AtCommasBeforeBlanks && word.hasComma && word.hasBlank)
            || (cut == Cut::AtCommasOutsideBrackets && word.hasComma && depth <= 0);
        if (!endsName) {
            name.append(word.text).append(word.hasComma ? "," : "").append(word.hasBlank ? " " : "");
            continue;
        }
        if (!name.empty())
            found.push_back(std::exchange(name, {}) + word.text);
        else
            found.push_back(isQuoted ? word.text.substr(1, word.text.size() - 2) : word.text);
        depth = 0;
    }
    return found;
}

std::vector<std::string> Phrase::names(int count) const
{
    if (sizeOf(words) == count && std::ranges::none_of(words, [](const Word& word) {
            return word.text.size() == 1 && word.text.find_first_of("{}[]();|") == 0;
        }))
        return names(Cut::AtWords);
    for (const Cut cut : {Cut::AtCommas, Cut::AtCommasBeforeBlanks, Cut::AtCommasOutsideBrackets})
        if (std::vector<std::string> found = names(cut); sizeOf(found) == count)
            return found;
    return names(std::ranges::any_of(words, &Word::hasComma) ? Cut::AtCommas : Cut::AtBlanks);
}

} // namespace tightrope
