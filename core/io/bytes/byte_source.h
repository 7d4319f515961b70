#pragma once

#include <filesystem>
#include <functional>
#include <memory>

namespace tightrope
{

/// Unpacking stops here, so that a small archive cannot keep the reader busy for ever.
constexpr std::size_t maxUnpackedBytes = std::size_t{16} << 30;

/// Called now and then with the share of the file that has been read. It may throw to cancel the reading.
using ReadProgress = std::function<void(double)>;

/// A stream of bytes. Its functions throw InputError.
class ByteSource
{
public:
    virtual ~ByteSource() = default;

    /// Zero at the end.
    std::size_t read(char* into, std::size_t size);
    /// Up to `size` bytes, which stay unread.
    std::string_view peek(std::size_t size);
    std::string readAll();
    /// Whether it comes from asText(), which then has nothing left to do.
    virtual bool isDecoded() const { return false; }

private:
    virtual std::size_t produce(char* into, std::size_t size) = 0;

    std::string m_peeked;
};

std::unique_ptr<ByteSource> fileBytes(const std::filesystem::path& path, ReadProgress progress = {});
std::unique_ptr<ByteSource> memoryBytes(std::string_view bytes);

/// Whether the stream starts like gzip or xz.
bool isCompressed(ByteSource& source);
/// Undoes gzip or xz, whatever the file is called.
std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> source);
/// Unpacks, drops a byte-order mark, and turns UTF-16 into UTF-8. Text that is not UTF-8 is taken for Windows-1252.
/// When the reading comes to it, `note` is set to say so; it must therefore outlive the stream.
std::unique_ptr<ByteSource> asText(std::unique_ptr<ByteSource> source, std::string* note = nullptr);

} // namespace tightrope
