add_executable(parser_fuzzer parser_fuzzer.cpp parsers.cpp)
target_link_libraries(parser_fuzzer PRIVATE tightrope_core)
target_link_options(parser_fuzzer PRIVATE -fsanitize=fuzzer)
