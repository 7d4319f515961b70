#pragma once

#include "core/dual/storage/reparametrization.h"
#include "core/io/hdf5/hdf5_file.h"
#include "core/trace/trace.h"

// The datasets of a run file, with a checksum over all of them that does not depend on their order.
namespace tightrope
{

std::uint64_t datasetChecksum(const std::string& name, const void* bytes, std::size_t size);

class RunWriter
{
public:
    template <class Value>
    void transfer(const std::string& name, const std::vector<Value>& values)
    {
        m_checksum += datasetChecksum(name, values.data(), values.size() * sizeof(Value));
        m_file.write(name, values);
    }
    void text(const std::string& name, const std::string& text);
    void finish(const TextSink& sink);

private:
    Hdf5Writer m_file;
    std::uint64_t m_checksum = 0;
};

/// Each dataset must be read once.
class RunReader
{
public:
    RunReader(std::unique_ptr<ByteSource> source, const std::filesystem::path& path)
        : m_file(std::move(source), path)
    {
    }

    const std::string& warning() const { return m_file.warning(); }
    bool has(const std::string& name) const { return m_file.has(name); }
    template <class Value>
    std::vector<Value> list(const std::string& name)
    {
        std::vector<Value> values = m_file.read<Value>(name);
        m_checksum += datasetChecksum(name, values.data(), values.size() * sizeof(Value));
        return values;
    }
    template <class Value>
    void transfer(const std::string& name, std::vector<Value>& values)
    {
        values = list<Value>(name);
    }
    std::string text(const std::string& name);
    bool isIntact() { return m_file.read<std::uint64_t>("run/checksum") == std::vector{m_checksum}; }

private:
    Hdf5Reader m_file;
    std::uint64_t m_checksum = 0;
};

void writeMessages(RunWriter& file, const std::string& group, const Reparametrization& saved);
Reparametrization readMessages(RunReader& file, const std::string& group);

void writeTrace(RunWriter& file, const Trace& trace);
/// Throws InputError for lists that do not fit each other, or name nodes that the model does not have.
Trace readTrace(RunReader& file, int nodes, int version);

} // namespace tightrope
