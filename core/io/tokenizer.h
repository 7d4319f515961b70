#pragma once

#include "core/io/byte_source.h"
#include "core/support/input_error.h"

#include <array>
#include <vector>

namespace tightrope
{

/// Splits text into words as it streams by, and knows the line that it is on. `#` starts a comment.
class Tokenizer
{
public:
    struct Syntax {
        /// Count as white space.
        std::string_view separators;
        /// Are words of their own.
        std::string_view punctuation;
        bool slashComments;
    };

    explicit Tokenizer(std::unique_ptr<ByteSource> source, const Syntax& syntax = {});

    /// Empty at the end. The view lasts until the next call.
    std::string_view next();
    std::string_view peek();
    bool atEnd() { return peek().empty(); }
    /// Whether the line of the last word holds no more words.
    bool atLineEnd();
    void skipLine();
    /// Skips up to `most` further copies of the last word, which tables are full of, and returns how many.
    std::size_t skipRepeats(std::size_t most);

    /// These throw InputError, with `what` as the thing that was expected.
    std::string_view word(std::string_view what);
    double number(std::string_view what) { return toNumber(word(what), what); }
    int integer(std::string_view what, int minimum, int maximum)
    {
        return toInteger(word(what), what, minimum, maximum);
    }
    static double toNumber(std::string_view word, std::string_view what);
    static int toInteger(std::string_view word, std::string_view what, int minimum, int maximum);

    /// Runs the parser, and puts the line in front of any InputError.
    template <class Parse>
    auto locatingErrors(Parse parse)
    {
        try {
            return parse();
        } catch (const InputError& error) {
            throw InputError("line " + std::to_string(m_wordLine) + ": " + error.what());
        }
    }

private:
    enum class Class : unsigned char { Word, Space, LineBreak, Comment, Slash, Punctuation, Stop };

    Class classAt(const char* position) const { return m_classes[static_cast<unsigned char>(*position)]; }
    bool isCommentAt(const char* position) const;
    bool refill();
    bool skipBlanks(bool acrossLines);

    std::unique_ptr<ByteSource> m_source;
    std::array<Class, 256> m_classes{};
    /// A zero byte stands at m_end.
    std::vector<char> m_buffer;
    char* m_position;
    char* m_end;
    bool m_drained = false;
    std::size_t m_blanks = 0;
    std::string_view m_word;
    long m_line = 1;
    long m_wordLine = 1;
};

} // namespace tightrope
