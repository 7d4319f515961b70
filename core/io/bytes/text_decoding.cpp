#include "core/io/bytes/byte_source.h"
#include "core/support/input_error.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <iconv.h>
#include <optional>

namespace tightrope
{
namespace
{

class RecodedSource : public ByteSource
{
public:
    RecodedSource(std::unique_ptr<ByteSource> source, std::string encoding)
        : m_source(std::move(source))
        , m_encoding(std::move(encoding))
        , m_converter(iconv_open("UTF-8", m_encoding.c_str()))
    {
        if (reinterpret_cast<std::intptr_t>(m_converter) == -1)
            throw InputError("this system cannot read " + m_encoding + " text");
    }
    ~RecodedSource() override { iconv_close(m_converter); }

private:
    std::size_t produce(char* into, std::size_t size) override
    {
        while (m_decoded.empty() && decodeMore()) { }
        const std::size_t count = m_decoded.copy(into, size);
        m_decoded.erase(0, count);
        return count;
    }

    bool decodeMore()
    {
        std::array<char, 1 << 14> buffer{};
        const std::size_t count = m_source->read(buffer.data(), buffer.size());
        if (count == 0 && !m_raw.empty())
            throw InputError("the " + m_encoding + " text is cut short");
        m_raw.append(buffer.data(), count);
        m_decoded.resize(2 * m_raw.size());
        char* in = m_raw.data();
        char* out = m_decoded.data();
        std::size_t inLeft = m_raw.size();
        std::size_t outLeft = m_decoded.size();
        if (iconv(m_converter, &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1) && errno == EILSEQ)
            throw InputError("the " + m_encoding + " text is damaged");
        m_raw.erase(0, m_raw.size() - inLeft);
        m_decoded.resize(m_decoded.size() - outLeft);
        return count > 0;
    }

    std::unique_ptr<ByteSource> m_source;
    std::string m_encoding;
    iconv_t m_converter;
    std::string m_raw;
    std::string m_decoded;
};

bool isAscii(std::string_view text)
{
    const auto word = [&text](std::size_t index) {
        std::uint64_t bytes = 0;
        std::memcpy(&bytes, text.data() + index * sizeof bytes, sizeof bytes);
        return bytes;
    };
    // Nearly every file is ASCII throughout, so this looks at 64 bytes in a step.
    std::uint64_t bits = 0;
    for (constexpr std::size_t step = 64; text.size() >= step; text.remove_prefix(step))
        bits |= word(0) | word(1) | word(2) | word(3) | word(4) | word(5) | word(6) | word(7);
    for (const unsigned char byte : text)
        bits |= byte;
    return (bits & 0x8080'8080'8080'8080) == 0;
}

/// The length of the UTF-8 character that the text starts with; zero if it starts with none.
std::size_t characterLength(std::string_view text)
{
    const auto byte = [&](std::size_t index) { return static_cast<unsigned char>(text[index]); };
    const int lead = byte(0);
    if (lead < 0x80)
        return 1;
    const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length)
        return 0;
    // These bounds rule out overlong forms, surrogates, and what lies beyond Unicode.
    const int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (std::size_t index = 2; index < length; ++index)
        if (byte(index) < 0x80 || byte(index) > 0xBF)
            return 0;
    return byte(1) >= lowest && byte(1) <= highest ? length : 0;
}

void appendWindows1252(unsigned char byte, std::string& text)
{
    // From 0xA0 on, a byte is its own code point. So are the five below that have no character.
    constexpr std::u16string_view from0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
    static_assert(from0x80.size() == 0x20);
    const int code = byte < 0xA0 ? from0x80[byte - 0x80] : byte;
    if (code < 0x800) {
        text += static_cast<char>(0xC0 | code >> 6);
    } else {
        text += static_cast<char>(0xE0 | code >> 12);
        text += static_cast<char>(0x80 | (code >> 6 & 0x3F));
    }
    text += static_cast<char>(0x80 | (code & 0x3F));
}

/// Whether more characters outside ASCII break the rules of UTF-8 than keep them.
bool isMostlyNotUtf8(std::string_view text)
{
    long balance = 0;
    while (!text.empty()) {
        const std::size_t length = characterLength(text);
        balance += length == 0 ? 1 : length > 1 ? -1 : 0;
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return balance > 0;
}

/// Turns Windows-1252 into UTF-8. A stream cannot take back what it has passed on, and a name must come out the same
/// wherever it stands, so the encoding is settled where the text first leaves ASCII. If that is UTF-8, only stray
/// bytes are read as Windows-1252.
class Utf8Source : public ByteSource
{
public:
    Utf8Source(std::unique_ptr<ByteSource> source, std::string* note)
        : m_source(std::move(source))
        , m_note(note)
    {
    }

    bool isDecoded() const override { return true; }

private:
    std::size_t produce(char* into, std::size_t size) override
    {
        if (m_unread.empty()) {
            const std::string_view block(into, m_source->read(into, size));
            if (isAscii(block))
                return block.size();
            decode(block);
        }
        const std::size_t count = m_unread.copy(into, size);
        m_unread.remove_prefix(count);
        return count;
    }

    void decode(std::string_view block)
    {
        if (!m_isWindows1252)
            m_isWindows1252 = isMostlyNotUtf8(std::string(block).append(m_source->peek(1 << 16)));
        // The block may end in the middle of a character, which has up to three more bytes.
        std::array<char, 3> rest{};
        const std::string raw = std::string(block).append(m_source->peek(rest.size()));
        const std::size_t longest = *m_isWindows1252 ? 1 : 4;
        m_decoded.clear();
        std::size_t position = 0;
        std::size_t copied = 0;
        while (position < block.size()) {
            if (const std::size_t length = characterLength(std::string_view(raw).substr(position, longest))) {
                position += length;
                continue;
            }
            m_decoded.append(raw, copied, position - copied);
            appendWindows1252(raw[position], m_decoded);
            copied = ++position;
            if (m_note && m_note->empty())
                *m_note = "the text is not UTF-8, so it is read as Windows-1252";
        }
        m_unread = m_decoded.append(raw, copied, position - copied);
        if (position > block.size())
            m_source->read(rest.data(), position - block.size());
    }

    std::unique_ptr<ByteSource> m_source;
    std::string* m_note;
    std::optional<bool> m_isWindows1252;
    std::string m_decoded;
    std::string_view m_unread;
};

/// By the byte-order mark or, without one, by where the zero bytes of the first two characters lie.
const char* wideEncoding(std::string_view start)
{
    using namespace std::string_view_literals;
    if (start.size() < 4)
        return nullptr;
    if (start == "\xff\xfe\0\0"sv)
        return "UTF-32LE";
    if (start == "\0\0\xfe\xff"sv)
        return "UTF-32BE";
    if (start.starts_with("\xff\xfe") || (start[0] && !start[1] && start[2] && !start[3]))
        return "UTF-16LE";
    if (start.starts_with("\xfe\xff") || (!start[0] && start[1] && !start[2] && start[3]))
        return "UTF-16BE";
    return nullptr;
}

} // namespace

std::unique_ptr<ByteSource> asText(std::unique_ptr<ByteSource> source, std::string* note)
{
    if (source->isDecoded())
        return source;
    source = unpacked(std::move(source));
    if (source->peek(4) == "PK\x03\x04")
        throw InputError("this is a zip archive or a spreadsheet; unpack it, or save it as text");
    if (const char* encoding = wideEncoding(source->peek(4)))
        source = std::make_unique<RecodedSource>(std::move(source), encoding);
    for (std::array<char, 3> mark{}; source->peek(mark.size()) == "\xef\xbb\xbf";)
        source->read(mark.data(), mark.size());
    return std::make_unique<Utf8Source>(std::move(source), note);
}

} // namespace tightrope
