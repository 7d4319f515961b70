#include "core/io/text/tokenizer.h"

#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

constexpr std::ptrdiff_t maxWordLength = 4096;
constexpr std::size_t bufferSize = 1 << 17;
/// White space and comments between two words.
constexpr std::size_t maxBlanks = 1 << 26;

[[noreturn]] void reject(std::string_view word, std::string_view what)
{
    const char* hint = word.find(',') != std::string_view::npos ? " (numbers take a decimal point, and no commas)" : "";
    throw InputError(fmt::format("expected {}, found {}{}", what, excerpt(word), hint));
}

} // namespace

Tokenizer::Tokenizer(std::unique_ptr<ByteSource> source, const TextSyntax& syntax)
    : m_source(asText(std::move(source)))
    , m_buffer(bufferSize + 1)
    , m_position(m_buffer.data())
    , m_end(m_position)
    , m_hasBlockComments(syntax.blockComments)
    , m_onComment(syntax.onComment)
{
    const auto mark = [this](std::string_view characters, Class kind) {
        for (const unsigned char character : characters)
            m_classes[character] = kind;
    };
    mark(" \t\v\f\x1a", Class::Space);
    mark(syntax.separators, Class::Space);
    mark("\r\n", Class::LineBreak);
    mark("#", syntax.hasStrings ? Class::Leading : Class::Comment);
    mark(syntax.hasStrings ? "/" : "", Class::Slash);
    mark(syntax.hasStrings ? "\"" : "", Class::Quote);
    mark(syntax.letterComments ? "cC" : "", Class::Leading);
    mark(syntax.percentComments ? "%" : "", Class::Comment);
    mark(syntax.punctuation, Class::Punctuation);
    m_classes[0] = Class::Stop;
}

/// Tops the buffer up so that a whole word fits. False if nothing is left.
bool Tokenizer::refill()
{
    if (!m_drained && m_end - m_position <= maxWordLength) {
        m_end = std::copy(m_position, m_end, m_buffer.data());
        m_position = m_buffer.data();
        while (!m_drained && m_end - m_position <= maxWordLength) {
            const std::size_t count = m_source->read(m_end, bufferSize - (m_end - m_position));
            m_end += count;
            m_drained = count == 0;
        }
        *m_end = 0;
        m_word = {};
    }
    return m_position < m_end;
}

bool Tokenizer::isCommentAt(const char* position) const
{
    if (classAt(position) == Class::Leading)
        return *position == '#' || m_line != m_wordLine || !m_hasReadAWord;
    return classAt(position) == Class::Comment
        || (classAt(position) == Class::Slash && (position[1] == '/' || (m_hasBlockComments && position[1] == '*')));
}

char* Tokenizer::endOfString() const
{
    char* end = m_position + 1;
    for (; *end != '"'; end += end[0] == '\\' && (end[1] == '"' || end[1] == '\\') ? 2 : 1)
        if (classAt(end) == Class::LineBreak || classAt(end) == Class::Stop)
            throw InputError("a quotation mark is not closed on its line");
    return end + 1;
}

/// True if it has stopped at a word.
bool Tokenizer::skipBlanks(bool acrossLines)
{
    while (m_end - m_position > maxWordLength || refill()) {
        const Class kind = classAt(m_position);
        if (kind == Class::Word)
            return true;
        if (kind == Class::Space) {
            ++m_position;
        } else if (kind == Class::LineBreak) {
            if (!acrossLines)
                return false;
            m_position += m_position[0] == '\r' && m_position[1] == '\n' ? 2 : 1;
            ++m_line;
        } else if (isCommentAt(m_position)) {
            skipComment();
        } else if (kind == Class::Stop) {
            m_wordLine = m_line;
            throw InputError("found a zero byte, so this is not a text file");
        } else {
            return true;
        }
        if (++m_blanks > maxBlanks)
            throw InputError("more than 64 MiB of white space and comments follow");
    }
    return false;
}

void Tokenizer::skipComment()
{
    if (m_position[0] == '/' && m_position[1] == '*')
        return skipBlockComment();
    if (m_onComment) {
        blameLine(m_line);
        m_onComment(restOfLine(), m_line);
    }
    skipLine();
}

void Tokenizer::skipBlockComment()
{
    m_wordLine = m_line;
    for (m_position += 2; refill() && ++m_blanks <= maxBlanks; ++m_position) {
        m_line += *m_position == '\n' || (*m_position == '\r' && m_position[1] != '\n') ? 1 : 0;
        if (m_position[0] == '*' && m_position[1] == '/') {
            m_position += 2;
            return;
        }
    }
    throw InputError("a comment that begins with /* is not closed");
}

void Tokenizer::skipLine()
{
    while (refill() && classAt(m_position) != Class::LineBreak) {
        ++m_position;
        if (++m_blanks > maxBlanks)
            throw InputError("a comment is longer than 64 MiB");
    }
}

std::string_view Tokenizer::next()
{
    if (m_end - m_position > maxWordLength + 1 && isOneSpaceFromAWord())
        ++m_position;
    else if (!skipBlanks(true))
        return m_word = {};
    m_blanks = 0;
    m_wordLine = m_line;
    m_hasReadAWord = true;
    char* end = m_position + 1;
    if (classAt(m_position) == Class::Quote)
        end = endOfString();
    else if (classAt(m_position) != Class::Punctuation)
        while (classAt(end) == Class::Word || classAt(end) == Class::Leading
               || (classAt(end) == Class::Slash && !isCommentAt(end)))
            ++end;
    if (end - m_position > maxWordLength)
        throw InputError(fmt::format("a word is longer than {} characters", maxWordLength));
    m_word = {m_position, end};
    m_position = end;
    return m_word;
}

std::string_view Tokenizer::peek()
{
    const std::string_view word = next();
    m_position -= word.size();
    m_word = {};
    return word;
}

std::string_view Tokenizer::peekLine()
{
    for (; refill() && (classAt(m_position) == Class::Space || classAt(m_position) == Class::LineBreak); ++m_position) {
        m_line += *m_position == '\n' || (*m_position == '\r' && m_position[1] != '\n') ? 1 : 0;
        if (++m_blanks > maxBlanks)
            throw InputError("more than 64 MiB of white space follow");
    }
    return restOfLine();
}

std::string_view Tokenizer::restOfLine() const
{
    const std::string_view rest = following().substr(0, maxWordLength);
    return rest.substr(0, rest.find_first_of("\r\n"));
}

std::string_view Tokenizer::gap() const
{
    const char* end = m_position;
    while (classAt(end) == Class::Space || classAt(end) == Class::LineBreak)
        ++end;
    return following().substr(0, end - m_position);
}

void Tokenizer::skipRawWord()
{
    const std::string_view line = peekLine();
    m_position += std::min(line.size(), line.find_first_of(" \t"));
    m_wordLine = m_line;
}

// The buffer ends in a zero byte, so the look ahead stops in time.
bool Tokenizer::isFollowedByColon(std::string_view word)
{
    const char* end = word.data() + word.size();
    return !word.empty() && end[std::strspn(end, " \t")] == ':';
}

// The text repeats with the period of the word and its space.
std::size_t Tokenizer::skipRepeats(std::size_t most)
{
    if (m_word.empty() || m_word.end() != m_position || *m_position != ' ')
        return 0;
    const std::size_t period = m_word.size() + 1;
    const char* from = m_word.data();
    const std::size_t limit = std::min<std::size_t>(most * period, m_end - m_position - 1);
    std::size_t same = 0;
    while (same + 8 <= limit && std::memcmp(from + same, from + same + period, 8) == 0)
        same += 8;
    while (same < limit && from[same] == from[same + period])
        ++same;
    if (same < period)
        return 0;
    const std::size_t repeats = same / period;
    m_position += repeats * period;
    return repeats;
}

std::string_view Tokenizer::word(std::string_view what)
{
    const std::string_view found = next();
    if (found.empty())
        throw InputError(fmt::format("the file ends where {} should be", what));
    return found;
}

double Tokenizer::toNumber(std::string_view word, std::string_view what)
{
    const auto value = parseNumber(word);
    if (!value || std::isnan(*value))
        reject(word, what);
    return *value;
}

int Tokenizer::toInteger(std::string_view word, std::string_view what, int minimum, int maximum)
{
    long digits = 0;
    bool plain = !word.empty() && word.size() < 10;
    for (std::size_t index = 0; plain && index < word.size(); ++index) {
        plain = word[index] >= '0' && word[index] <= '9';
        digits = 10 * digits + (word[index] - '0');
    }
    if (plain && digits >= minimum && digits <= maximum)
        return static_cast<int>(digits);
    const double value = toNumber(word, what);
    if (value != std::floor(value))
        reject(word, what);
    if (value < minimum || value > maximum)
        throw InputError(
            fmt::format("{} is {}, out of the range {} to {}", what, word.substr(0, 40), minimum, maximum));
    return static_cast<int>(value);
}

} // namespace tightrope
