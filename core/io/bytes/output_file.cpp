#include "core/io/bytes/output_file.h"

#include "core/io/bytes/naming_file.h"
#include "core/support/numbers.h"

#include <cstdio>
#include <fcntl.h>
#include <fmt/core.h>
#include <lzma.h>
#include <random>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

[[noreturn]] void failWithErrno()
{
    throw InputError("cannot be written: " + std::generic_category().message(errno));
}

std::string descriptorPath(int descriptor)
{
    return fmt::format("/proc/self/fd/{}", descriptor);
}

/// A file without a name vanishes with a process that is killed. Null where the file system has no such files.
FILE* openUnnamed(const fs::path& folder)
{
    const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return nullptr;
    FILE* file = access(descriptorPath(descriptor).c_str(), F_OK) == 0 ? fdopen(descriptor, "w") : nullptr;
    if (!file)
        close(descriptor);
    return file;
}

/// Where files need names, a killed save leaves its part behind. The next save in that folder removes those that
/// nothing has been written to for a day.
FILE* openPart(const fs::path& part)
{
    std::error_code ignored;
    const auto yesterday = fs::file_time_type::clock::now() - std::chrono::hours(24);
    for (const auto& entry : fs::directory_iterator(fs::absolute(part, ignored).parent_path(), ignored))
        if (const std::string name = entry.path().filename().string(); name.starts_with(".tightrope-")
            && name.ends_with(".part") && entry.last_write_time(ignored) < yesterday && !ignored)
            fs::remove(entry.path(), ignored);
    return std::fopen(part.c_str(), "wxe");
}

class PendingFile
{
public:
    explicit PendingFile(const fs::path& path)
    {
        std::error_code ignored;
        const fs::file_status status = fs::status(path, ignored);
        if (fs::is_directory(status))
            throw InputError("cannot be written: it is a folder");
        // A device or a pipe must not be replaced, and a link should go on pointing at the file.
        if (!fs::is_other(status)) {
            m_target = fs::exists(status) ? fs::canonical(path, ignored) : path;
            m_temporary = m_target.parent_path() / fmt::format(".tightrope-{:08x}.part", std::random_device()());
        }
        if (m_temporary.empty())
            m_file = std::fopen(path.c_str(), "we");
        else if (m_isNamed = (m_file = openUnnamed(m_temporary.parent_path())) == nullptr; m_isNamed)
            m_file = openPart(m_temporary);
        if (!m_file)
            failWithErrno();
        if (fs::is_regular_file(status))
            fchmod(fileno(m_file), static_cast<mode_t>(status.permissions()));
    }

    ~PendingFile()
    {
        std::fclose(m_file);
        if (m_isNamed)
            std::remove(m_temporary.c_str());
    }

    void write(std::string_view bytes)
    {
        if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), m_file) != bytes.size())
            failWithErrno();
    }

    void commit()
    {
        if (std::fflush(m_file) != 0)
            failWithErrno();
        if (m_temporary.empty())
            return;
        if (fsync(fileno(m_file)) != 0)
            failWithErrno();
        // A link cannot replace a file, so the new one has the part's name for an instant.
        if (!m_isNamed
            && linkat(AT_FDCWD, descriptorPath(fileno(m_file)).c_str(), AT_FDCWD, m_temporary.c_str(),
                      AT_SYMLINK_FOLLOW)
                != 0)
            failWithErrno();
        m_isNamed = true;
        if (std::rename(m_temporary.c_str(), m_target.c_str()) != 0)
            failWithErrno();
        m_isNamed = false;
    }

private:
    fs::path m_target;
    fs::path m_temporary;
    /// Whether a file has the temporary name.
    bool m_isNamed = false;
    FILE* m_file = nullptr;
};

/// `step(finishing)` runs the library's stream once, and returns whether it has ended.
template <class Stream, class Step>
void compress(Stream& stream, Step step, PendingFile& file, const std::function<void(const TextSink&)>& produce)
{
    std::string packed(1 << 16, 0);
    const auto pump = [&](bool finishing) {
        stream.next_out = reinterpret_cast<unsigned char*>(packed.data());
        stream.avail_out = static_cast<unsigned>(packed.size());
        const bool ended = step(finishing);
        file.write(std::string_view(packed).substr(0, packed.size() - stream.avail_out));
        return ended;
    };
    produce([&](std::string_view bytes) {
        for (; !bytes.empty(); bytes.remove_prefix(std::min(bytes.size(), packed.size()))) {
            stream.next_in = reinterpret_cast<unsigned char*>(const_cast<char*>(bytes.data()));
            stream.avail_in = static_cast<unsigned>(std::min(bytes.size(), packed.size()));
            while (stream.avail_in > 0)
                pump(false);
        }
    });
    while (!pump(true)) { }
}

void writeGzip(PendingFile& file, const std::function<void(const TextSink&)>& produce)
{
    z_stream stream{};
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, deflateEnd);
    compress(
        stream, [&](bool finishing) { return deflate(&stream, finishing ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_END; },
        file, produce);
}

void writeXz(PendingFile& file, const std::function<void(const TextSink&)>& produce)
{
    lzma_stream stream{};
    if (lzma_easy_encoder(&stream, LZMA_PRESET_DEFAULT, LZMA_CHECK_CRC64) != LZMA_OK)
        throw std::bad_alloc();
    const std::unique_ptr<lzma_stream, void (*)(lzma_stream*)> closer(&stream, lzma_end);
    const auto step = [&](bool finishing) {
        const lzma_ret code = lzma_code(&stream, finishing ? LZMA_FINISH : LZMA_RUN);
        if (code != LZMA_OK && code != LZMA_STREAM_END)
            throw std::bad_alloc();
        return code == LZMA_STREAM_END;
    };
    compress(stream, step, file, produce);
}

} // namespace

void writeFile(const fs::path& path, const std::function<void(const TextSink&)>& produce)
{
    namingFile(path, [&] {
        PendingFile file(path);
        const std::string ending = lowerCase(path.extension().string());
        if (ending == ".gz")
            writeGzip(file, produce);
        else if (ending == ".xz")
            writeXz(file, produce);
        else
            produce([&](std::string_view bytes) { file.write(bytes); });
        file.commit();
    });
}

void writeFile(const fs::path& path, std::string_view content)
{
    writeFile(path, [content](const TextSink& sink) { sink(content); });
}

void checkWritable(const fs::path& path)
{
    std::error_code ignored;
    if (!fs::is_other(path, ignored))
        namingFile(path, [&] { const PendingFile trial(path); });
}

} // namespace tightrope
