#pragma once

#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"

namespace tightrope
{

/// The words of BIF and NET, which both have blocks in braces and statements that end in a semicolon.
class BlockText : public Tokenizer
{
public:
    using Tokenizer::Tokenizer;

    /// Takes the next word if it is this one, in either case.
    bool takes(std::string_view expected)
    {
        const std::string_view found = peek();
        const bool isThere = found == expected || (found.size() == expected.size() && lowerCase(found) == expected);
        if (isThere)
            next();
        return isThere;
    }

    void expect(std::string_view expected)
    {
        const std::string what = "'" + std::string(expected) + "'";
        if (!takes(expected))
            throw InputError("expected " + what + ", found " + excerpt(word(what)));
    }

    /// Without its quotation marks.
    std::string name(std::string_view what)
    {
        const std::string_view found = word(what);
        if (found.find_first_of("{}();|") == 0)
            throw InputError("expected " + std::string(what) + ", found " + excerpt(found));
        return std::string(found.starts_with('"') ? found.substr(1, found.size() - 2) : found);
    }

    /// The start of what is left of the statement.
    std::string restOfStatement()
    {
        constexpr std::size_t maxKept = 200;
        std::string text;
        for (std::string_view part; (part = word("';'")) != ";";)
            if (text.size() < maxKept)
                text.append(part).append(" ");
        return text;
    }
};

} // namespace tightrope
