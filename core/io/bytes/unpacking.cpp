#include "core/io/bytes/byte_source.h"
#include "core/support/input_error.h"

#include <lzma.h>
#include <vector>
#include <zlib.h>

namespace tightrope
{
namespace
{

constexpr std::string_view gzipMagic = "\x1f\x8b";
constexpr std::string_view xzMagic = "\xfd\x37zXZ";
constexpr std::uint64_t xzMemoryLimit = std::uint64_t{1} << 30;

/// zlib's and liblzma's streams have the same fields.
template <class Stream>
class Unpacker : public ByteSource
{
protected:
    explicit Unpacker(std::unique_ptr<ByteSource> source)
        : m_source(std::move(source))
        , m_input(1 << 16)
    {
    }

    /// False once the archive has ended.
    virtual bool step(bool inputEnded) = 0;

    Stream m_stream{};

private:
    std::size_t produce(char* into, std::size_t size) override
    {
        m_stream.next_out = reinterpret_cast<unsigned char*>(into);
        m_stream.avail_out = static_cast<unsigned>(size);
        while (m_open && m_stream.avail_out == size) {
            if (m_stream.avail_in == 0) {
                m_stream.next_in = reinterpret_cast<unsigned char*>(m_input.data());
                m_stream.avail_in = static_cast<unsigned>(m_source->read(m_input.data(), m_input.size()));
            }
            m_open = step(m_stream.avail_in == 0);
        }
        m_produced += size - m_stream.avail_out;
        if (m_produced > maxUnpackedBytes)
            throw InputError("the archive unpacks to more than 16 GiB, which is the limit");
        return size - m_stream.avail_out;
    }

    std::unique_ptr<ByteSource> m_source;
    std::vector<char> m_input;
    std::size_t m_produced = 0;
    bool m_open = true;
};

class GzipSource : public Unpacker<z_stream>
{
public:
    explicit GzipSource(std::unique_ptr<ByteSource> source)
        : Unpacker(std::move(source))
    {
        if (inflateInit2(&m_stream, MAX_WBITS + 16) != Z_OK)
            throw std::bad_alloc();
    }
    ~GzipSource() override { inflateEnd(&m_stream); }

private:
    bool step(bool inputEnded) override
    {
        // Another member may follow one that has ended.
        if (m_memberEnded && inputEnded)
            return false;
        if (m_memberEnded)
            inflateReset(&m_stream);
        const int code = inflate(&m_stream, Z_NO_FLUSH);
        m_memberEnded = code == Z_STREAM_END;
        if (code != Z_OK && code != Z_STREAM_END)
            throw InputError(code == Z_BUF_ERROR ? "the gzip archive is cut short" : "the gzip archive is damaged");
        return true;
    }

    bool m_memberEnded = false;
};

class XzSource : public Unpacker<lzma_stream>
{
public:
    explicit XzSource(std::unique_ptr<ByteSource> source)
        : Unpacker(std::move(source))
    {
        if (lzma_stream_decoder(&m_stream, xzMemoryLimit, LZMA_CONCATENATED) != LZMA_OK)
            throw std::bad_alloc();
    }
    ~XzSource() override { lzma_end(&m_stream); }

private:
    bool step(bool inputEnded) override
    {
        const lzma_ret code = lzma_code(&m_stream, inputEnded ? LZMA_FINISH : LZMA_RUN);
        if (code == LZMA_MEMLIMIT_ERROR)
            throw InputError("the xz archive needs more than 1 GiB of memory to unpack");
        if (code != LZMA_OK && code != LZMA_STREAM_END)
            throw InputError(code == LZMA_BUF_ERROR ? "the xz archive is cut short" : "the xz archive is damaged");
        return code == LZMA_OK;
    }
};

} // namespace

bool isCompressed(ByteSource& source)
{
    return source.peek(xzMagic.size()) == xzMagic || source.peek(gzipMagic.size()) == gzipMagic;
}

std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> source)
{
    if (!isCompressed(*source))
        return source;
    if (source->peek(gzipMagic.size()) == gzipMagic)
        return std::make_unique<GzipSource>(std::move(source));
    return std::make_unique<XzSource>(std::move(source));
}

} // namespace tightrope
