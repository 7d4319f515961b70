#include "core/io/bytes/byte_source.h"
#include "core/support/input_error.h"

#include <array>
#include <cerrno>
#include <iconv.h>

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

std::unique_ptr<ByteSource> asText(std::unique_ptr<ByteSource> source)
{
    source = unpacked(std::move(source));
    if (source->peek(4) == "PK\x03\x04")
        throw InputError("this is a zip archive or a spreadsheet; unpack it, or save it as text");
    if (const char* encoding = wideEncoding(source->peek(4)))
        source = std::make_unique<RecodedSource>(std::move(source), encoding);
    for (std::array<char, 3> mark{}; source->peek(mark.size()) == "\xef\xbb\xbf";)
        source->read(mark.data(), mark.size());
    return source;
}

} // namespace tightrope
