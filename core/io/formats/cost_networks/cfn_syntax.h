#pragma once

#include "core/io/formats/cost_networks/cfn_words.h"
#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"

#include <fmt/core.h>

namespace tightrope
{

/// The brackets, tags and lists of a CFN file, for the readers of its parts. Anything unexpected throws InputError.
class CfnSyntax
{
protected:
    /// A file has all of its tags, or none.
    CfnSyntax(Tokenizer& text, bool tagged)
        : m_text(text)
        , m_tagged(tagged)
    {
    }

    static bool opens(std::string_view word) { return word == "{" || word == "["; }
    static bool closes(std::string_view word) { return word == "}" || word == "]"; }
    std::string_view peek() { return unquoted(m_text.peek()); }
    bool isAtTag(std::string_view name) { return tagIn(m_text.peek()) == name; }

    static void expect(bool found, std::string_view word, std::string_view what)
    {
        if (!found)
            throw InputError(fmt::format("expected {}, found {}", what, excerpt(word)));
    }
    void open()
    {
        const auto word = m_text.word("an opening bracket");
        expect(opens(word), word, "an opening bracket");
    }
    void close()
    {
        const auto word = m_text.word("a closing bracket");
        expect(closes(word), word, "a closing bracket");
    }
    void tag(std::string_view name)
    {
        if (!m_tagged)
            return;
        const std::string what = fmt::format("'{}'", name);
        const auto word = m_text.word(what);
        expect(tagIn(word) == name, word, what);
    }
    std::string name(std::string_view what)
    {
        const auto word = m_text.word(what);
        expect(!opens(word) && !closes(word), word, what);
        return nameIn(word);
    }

    template <class Item>
    void readItems(Item item)
    {
        open();
        while (!closes(m_text.peek()))
            item();
        close();
    }
    template <class Item>
    void readList(std::string_view name, Item item)
    {
        tag(name);
        readItems(item);
    }

    Tokenizer& m_text;
    bool m_tagged;
};

} // namespace tightrope
