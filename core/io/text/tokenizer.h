#pragma once

#include "core/io/bytes/byte_source.h"
#include "core/support/input_error.h"

#include <array>
#include <vector>

namespace tightrope
{

struct TextSyntax {
    /// Count as white space.
    std::string_view separators = {};
    /// Are words of their own.
    std::string_view punctuation = {};
    /// As in JSON with comments: text in quotation marks is one word, marks included, `//` starts a comment, and
    /// `#` does so only in front of a word.
    bool hasStrings = false;
    /// A line that begins with `c` or `C` is a comment.
    bool letterComments = false;
    /// Comments may also stand between `/*` and `*/`, or follow `%`. Both need `hasStrings`.
    bool blockComments = false;
    bool percentComments = false;
    /// Sees each comment that runs to the end of its line, with its mark. Of a long one it sees the start.
    std::function<void(std::string_view comment, long line)> onComment = {};
};

/// Splits text into words as it streams by, and knows the line that it is on. `#` starts a comment.
class Tokenizer
{
public:
    explicit Tokenizer(std::unique_ptr<ByteSource> source, const TextSyntax& syntax = {});

    /// Empty at the end. The view lasts until the next call.
    std::string_view next();
    std::string_view peek();
    bool atEnd() { return peek().empty(); }
    /// Whether the line of the last word holds no more words.
    bool atLineEnd() { return !isOneSpaceFromAWord() && !skipBlanks(false); }
    void skipLine();
    /// The next line that is not empty, as it stands, comments included. It stays unread.
    std::string_view peekLine();
    /// Steps over the first word of that line.
    void skipRawWord();
    /// The text after the word that next() has just returned, as it stands and as far as the buffer holds it.
    std::string_view following() const { return {m_position, m_end}; }
    /// The white space and separators that this text starts with.
    std::string_view gap() const;
    /// That of the last word.
    long line() const { return m_wordLine; }
    /// For a word that has just been returned.
    static bool isFollowedByColon(std::string_view word);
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

    /// Makes an error name an earlier line, for a reader that has put off some of its work.
    void blameLine(long line) { m_wordLine = line; }
    /// Runs the parser, and puts the line in front of any InputError.
    template <class Parse>
    auto locatingErrors(Parse parse)
    {
        try {
            return parse();
        } catch (const InputError& error) {
            throw error.at("line " + std::to_string(m_wordLine));
        }
    }

private:
    /// A leading character is an ordinary one inside a word, and may start a comment in front of one.
    enum class Class : unsigned char { Word, Space, LineBreak, Comment, Leading, Slash, Quote, Punctuation, Stop };

    Class classAt(const char* position) const { return m_classes[static_cast<unsigned char>(*position)]; }
    /// By far the most common case. The buffer ends in a zero byte, so the look ahead stays inside.
    bool isOneSpaceFromAWord() const { return *m_position == ' ' && classAt(m_position + 1) == Class::Word; }
    bool isCommentAt(const char* position) const;
    char* endOfString() const;
    bool refill();
    bool skipBlanks(bool acrossLines);
    void skipComment();
    void skipBlockComment();
    std::string_view restOfLine() const;

    std::unique_ptr<ByteSource> m_source;
    std::array<Class, 256> m_classes{};
    /// A zero byte stands at m_end.
    std::vector<char> m_buffer;
    char* m_position;
    char* m_end;
    bool m_hasBlockComments;
    decltype(TextSyntax::onComment) m_onComment;
    bool m_drained = false;
    std::size_t m_blanks = 0;
    std::string_view m_word;
    long m_line = 1;
    long m_wordLine = 1;
    bool m_hasReadAWord = false;
};

} // namespace tightrope
