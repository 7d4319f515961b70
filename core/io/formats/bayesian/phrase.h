#pragma once

#include "core/io/text/tokenizer.h"

#include <string>

namespace tightrope
{

/// A list of names, as the words that the tokenizer has made of it. bnlearn, pgmpy and pyAgrum put no quotation marks
/// around names such as `over 50` or `(30,50]`, so one name may be several words, and what separates two names has to
/// be found out.
class Phrase
{
public:
    /// Where one name ends and the next begins.
    enum class Cut { AtWords, AtBlanks, AtCommas, AtCommasBeforeBlanks, AtCommasOutsideBrackets, Nowhere };

    struct Word {
        std::string text;
        /// What stands between it and the next word.
        bool hasComma = false;
        bool hasBlank = false;

        bool is(char mark) const { return text.size() == 1 && text[0] == mark; }
    };

    /// Takes the next word. Throws InputError at the end of the file.
    const Word& read(Tokenizer& text, std::string_view what);

    /// A name that is one word in quotation marks loses them.
    std::vector<std::string> names(Cut cut) const;
    /// By the finest cut that gives this many names, or else at the commas.
    std::vector<std::string> names(int count) const;

    std::vector<Word> words;
};

} // namespace tightrope
