#pragma once

#include "core/io/bytes/output_file.h"

#include <fmt/format.h>

namespace tightrope
{

/// Formats into a buffer and hands it to the sink in large pieces. Call flush() at the end.
class TextWriter
{
public:
    explicit TextWriter(const TextSink& sink)
        : m_sink(sink)
    {
    }

    template <class... Values>
    void print(fmt::format_string<Values...> format, Values&&... values)
    {
        printErased(format, fmt::make_format_args(values...));
    }

    void flush()
    {
        m_sink({m_buffer.data(), m_buffer.size()});
        m_buffer.clear();
    }

private:
    /// Apart from the header, so that fmt's engine is compiled once.
    void printErased(fmt::string_view format, fmt::format_args values);

    const TextSink& m_sink;
    fmt::memory_buffer m_buffer;
};

} // namespace tightrope
