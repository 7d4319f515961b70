#pragma once

#include "core/io/bytes/byte_source.h"
#include "core/io/bytes/output_file.h"

#include <cstdint>
#include <span>
#include <vector>

// As much of HDF5 as models and run files need: one-dimensional datasets of numbers, addressed by path.
// Failures throw InputError with the dataset's name, and the library's own error stack stays silent.
namespace tightrope
{

/// An identifier of the library, released at the end of its scope.
class Hdf5Handle
{
public:
    /// Throws InputError with `failure` if the identifier is not valid.
    Hdf5Handle(std::int64_t id, const std::string& failure);
    ~Hdf5Handle();
    Hdf5Handle(Hdf5Handle&& other) noexcept
        : m_id(other.m_id)
    {
        other.m_id = -1;
    }

    operator std::int64_t() const { return m_id; }

private:
    std::int64_t m_id;
};

/// Reads a dataset front to back, a block at a time.
template <class Value>
class Hdf5Cursor
{
public:
    Hdf5Cursor(Hdf5Handle dataset, std::string name, std::function<void(double)> onBytes);

    std::size_t remaining() const { return m_size - m_taken; }
    Value next()
    {
        if (m_inBlock == m_block.size())
            readBlock();
        ++m_taken;
        return m_block[m_inBlock++];
    }
    /// Refuses a count beyond the end before it allocates.
    void appendTo(std::vector<Value>& values, double count);
    std::vector<Value> take(double count)
    {
        std::vector<Value> values;
        appendTo(values, count);
        return values;
    }
    std::vector<Value> rest() { return take(static_cast<double>(remaining())); }

private:
    void readBlock();

    Hdf5Handle m_dataset;
    std::string m_name;
    std::function<void(double)> m_onBytes;
    double m_bytesPerValue = 0;
    std::size_t m_size = 0;
    std::size_t m_taken = 0;
    std::vector<Value> m_block;
    std::size_t m_inBlock = 0;
};

class Hdf5Reader
{
public:
    /// A plain file with a path is read in place; anything else is unpacked into memory first.
    Hdf5Reader(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, ReadProgress progress = {});

    /// Empty, unless the file could not be checked for damage.
    const std::string& warning() const { return m_warning; }
    bool has(const std::string& name) const;
    /// Of the root group.
    std::vector<std::string> members() const;
    template <class Value>
    Hdf5Cursor<Value> cursor(const std::string& name);
    template <class Value>
    std::vector<Value> read(const std::string& name)
    {
        return cursor<Value>(name).rest();
    }
    std::string readText(const std::string& name) const;

private:
    std::string m_warning;
    Hdf5Handle m_file;
    ReadProgress m_progress;
    double m_bytesRead = 0;
};

/// Builds the file in memory, so that it can be written whole or not at all.
class Hdf5Writer
{
public:
    Hdf5Writer();

    /// Groups on the way are created.
    template <class Value>
    void write(const std::string& name, const std::vector<Value>& values);
    void writeText(const std::string& name, const std::string& text);
    void finish(const TextSink& sink);

private:
    Hdf5Handle m_file;
};

} // namespace tightrope
