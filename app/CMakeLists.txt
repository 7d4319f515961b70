find_package(CLI11 REQUIRED)

file(GLOB common CONFIGURE_DEPENDS common/*.cpp)
add_library(tightrope_arguments STATIC ${common})
target_link_libraries(tightrope_arguments PUBLIC tightrope_core PRIVATE CLI11::CLI11)

file(GLOB cli CONFIGURE_DEPENDS cli/*.cpp)
add_executable(tightrope ${cli})
target_link_libraries(tightrope PRIVATE tightrope_arguments)
