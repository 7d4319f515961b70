cmake_minimum_required(VERSION 3.22)
project(Tightrope VERSION 0.1.0 LANGUAGES C CXX
    DESCRIPTION "Exact MAP inference for discrete graphical models")

option(TIGHTROPE_GUI "Build the window (needs Qt 6)" ON)
option(TIGHTROPE_TESTS "Build the tests and benchmarks (need Qt 6)" ${TIGHTROPE_GUI})
option(TIGHTROPE_STATIC_HDF5 "Link HDF5 statically where it can be, for a faster start" ON)
option(TIGHTROPE_WERROR "Treat warnings as errors" OFF)
option(TIGHTROPE_FUZZ "Build the fuzzer (needs Clang)" OFF)
option(TIGHTROPE_UNITY "Compile the sources of a folder together: a quicker first build, and slower later ones" ON)
set(TIGHTROPE_PYTHON AUTO CACHE STRING "Build the Python package: ON, OFF, or AUTO where Python's headers are installed")
set(TIGHTROPE_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)

find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    # Without these settings it would not keep what is compiled with precompiled headers.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_INODECACHE=1 ${CCACHE})
endif()
set(TIGHTROPE_COMMON_HEADERS <algorithm> <array> <atomic> <cmath> <filesystem> <functional> <map> <memory> <mutex>
    <numeric> <optional> <set> <span> <stop_token> <string> <variant> <vector> <fmt/core.h>)
set(TIGHTROPE_WINDOW_HEADERS ${TIGHTROPE_COMMON_HEADERS}
    <QBoxLayout> <QComboBox> <QLabel> <QLineEdit> <QMenu> <QMouseEvent> <QPainter> <QPushButton> <QTableView> <QTimer>)

include(scripts/units.cmake)

# Fused multiply-adds would make results depend on the processor.
add_compile_options(-Wall -Wextra -Wpedantic -ffp-contract=off $<$<BOOL:${TIGHTROPE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 warns falsely about every "literal" + std::string, and with precompiled headers about copied vectors.
    add_compile_options(-Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # The compiler collects no garbage below 1 GB, which saves time on joined sources.
    add_compile_options(--param=ggc-min-heapsize=1048576)
endif()
add_link_options(LINKER:--as-needed)
if(TIGHTROPE_SANITIZE)
    add_compile_options(-fsanitize=${TIGHTROPE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${TIGHTROPE_SANITIZE})
    add_compile_definitions(TIGHTROPE_SANITIZED)
endif()

if(TIGHTROPE_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

add_subdirectory(core)
if(TIGHTROPE_GUI)
    find_package(Qt6 REQUIRED COMPONENTS Widgets Svg PrintSupport)
    add_subdirectory(widgets)
endif()
add_subdirectory(app)
add_subdirectory(samples)
add_subdirectory(resources)
if(TIGHTROPE_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(TIGHTROPE_FUZZ)
    add_subdirectory(tests/fuzz)
endif()
