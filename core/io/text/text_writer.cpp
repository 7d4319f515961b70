#include "core/io/text/text_writer.h"

namespace tightrope
{

void TextWriter::printErased(fmt::string_view format, fmt::format_args values)
{
    fmt::vformat_to(fmt::appender(m_buffer), format, values);
    if (m_buffer.size() > (1 << 16))
        flush();
}

} // namespace tightrope
