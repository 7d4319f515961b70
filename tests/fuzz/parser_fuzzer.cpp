#include "tests/fuzz/parsers.h"

#include <cstdint>
#include <cstdlib>

/// TIGHTROPE_PARSER names the parser.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    static const char* const parser = std::getenv("TIGHTROPE_PARSER");
    tightrope::testing::feedParser(parser ? parser : "uai", {reinterpret_cast<const char*>(data), size});
    return 0;
}
