#include "core/io/bytes/byte_source.h"

#include "core/support/input_error.h"

#include <algorithm>
#include <cstdio>
#include <system_error>

namespace tightrope
{
namespace
{

class FileSource : public ByteSource
{
public:
    FileSource(const std::filesystem::path& path, ReadProgress progress)
        : m_file(std::fopen(path.c_str(), "rbe"), &std::fclose)
        , m_progress(std::move(progress))
    {
        if (!m_file)
            throw InputError("cannot be opened: " + std::generic_category().message(errno));
        std::error_code unknown;
        m_size = static_cast<double>(std::filesystem::file_size(path, unknown));
    }

private:
    std::size_t produce(char* into, std::size_t size) override
    {
        const std::size_t count = std::fread(into, 1, size, m_file.get());
        if (std::ferror(m_file.get()))
            throw InputError("cannot be read: " + std::generic_category().message(errno));
        m_done += static_cast<double>(count);
        if (m_progress)
            m_progress(m_done / std::max(m_size, 1.0));
        return count;
    }

    std::unique_ptr<FILE, int (*)(FILE*)> m_file;
    ReadProgress m_progress;
    double m_size = 0;
    double m_done = 0;
};

class MemorySource : public ByteSource
{
public:
    explicit MemorySource(std::string_view bytes)
        : m_bytes(bytes)
    {
    }

private:
    std::size_t produce(char* into, std::size_t size) override
    {
        const std::size_t count = m_bytes.copy(into, size);
        m_bytes.remove_prefix(count);
        return count;
    }

    std::string_view m_bytes;
};

} // namespace

std::size_t ByteSource::read(char* into, std::size_t size)
{
    if (m_peeked.empty())
        return produce(into, size);
    const std::size_t count = m_peeked.copy(into, size);
    m_peeked.erase(0, count);
    return count;
}

std::string_view ByteSource::peek(std::size_t size)
{
    for (std::size_t have = m_peeked.size(), got = 1; have < size && got > 0; have += got) {
        m_peeked.resize(size);
        got = produce(m_peeked.data() + have, size - have);
        m_peeked.resize(have + got);
    }
    return std::string_view(m_peeked).substr(0, size);
}

std::string ByteSource::readAll()
{
    constexpr std::size_t step = 1 << 16;
    std::string bytes;
    for (std::size_t have = 0, got = 1; got > 0; have += got) {
        bytes.resize(have + step);
        got = read(bytes.data() + have, step);
        bytes.resize(have + got);
    }
    return bytes;
}

std::unique_ptr<ByteSource> fileBytes(const std::filesystem::path& path, ReadProgress progress)
{
    return std::make_unique<FileSource>(path, std::move(progress));
}

std::unique_ptr<ByteSource> memoryBytes(std::string_view bytes)
{
    return std::make_unique<MemorySource>(bytes);
}

} // namespace tightrope
