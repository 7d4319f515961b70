find_package(Qt6 REQUIRED COMPONENTS Test)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
# Tests are quicker to build this way, and the time goes in the code under test.
add_compile_options(-O1)
# A precompiled header serves only what is compiled like it, and CMake would choose -fPIE for the programs.
set(CMAKE_CXX_COMPILE_OPTIONS_PIE -fPIC)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support EXCLUDE REGEX "window_driver")
add_library(tightrope_test_support STATIC ${support} fuzz/parsers.cpp)
target_link_libraries(tightrope_test_support PUBLIC tightrope_core Qt6::Test)
target_compile_definitions(tightrope_test_support PUBLIC
    SOURCE_DIR="${PROJECT_SOURCE_DIR}" BINARY_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(tightrope_test_support tightrope)
target_precompile_headers(tightrope_test_support PRIVATE ${TIGHTROPE_COMMON_HEADERS} <QTest>)

foreach(bench core_bench reader_bench)
    add_executable(${bench} benchmarks/${bench}.cpp)
    target_link_libraries(${bench} PRIVATE tightrope_test_support)
endforeach()

if(TIGHTROPE_GUI)
    add_library(tightrope_window_driver STATIC support/window_driver.cpp)
    target_link_libraries(tightrope_window_driver PUBLIC tightrope_test_support tightrope_window)
    add_dependencies(tightrope_window_driver tightrope-gui)
    target_precompile_headers(tightrope_window_driver PRIVATE ${TIGHTROPE_WINDOW_HEADERS} <QTest>)
    add_executable(window_bench benchmarks/window_bench.cpp)
    target_link_libraries(window_bench PRIVATE tightrope_window_driver)
endif()

# Each folder/name_test.cpp is a program and a CTest test called folder_name.
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
foreach(source IN LISTS tests)
    string(REGEX REPLACE "(.*)/(.*)_test.cpp" "\\1_\\2" name ${source})
    set(library tightrope_test_support)
    if(name MATCHES "^window_|_(window|tasks)$")
        set(library tightrope_window_driver)
    endif()
    if(NOT TARGET ${library})
        continue()
    endif()
    add_executable(${name}_test ${source})
    set_target_properties(${name}_test PROPERTIES AUTOMOC ON)
    target_link_libraries(${name}_test PRIVATE ${library})
    target_precompile_headers(${name}_test REUSE_FROM ${library})
    add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/run_test $<TARGET_FILE:${name}_test>)
    set_tests_properties(${name} PROPERTIES TIMEOUT 1500 ENVIRONMENT QT_QPA_PLATFORM=offscreen SKIP_RETURN_CODE 77)
endforeach()

# It shares the HDF5 library with libtightrope, so it must not have the static one.
add_executable(host package/host.cpp)
pkg_check_modules(SharedHdf5 REQUIRED IMPORTED_TARGET hdf5)
target_link_libraries(host PRIVATE tightrope_library PkgConfig::SharedHdf5)
add_dependencies(worker_process_test host)

if(TIGHTROPE_PYTHON_PROGRAM)
    add_test(NAME python COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/python/check_wheel ${PROJECT_BINARY_DIR} ${TIGHTROPE_PYTHON_PROGRAM})
    # dimod and pgmpy hold Python back, so each has an environment of its own.
    set(conda ${CMAKE_CURRENT_SOURCE_DIR}/python/check_conda ${PROJECT_BINARY_DIR})
    add_test(NAME python_conda COMMAND ${conda} current "python>=3.13 numpy>=2 scipy h5py networkx pyagrum")
    add_test(NAME python_oldest COMMAND ${conda} oldest "python=3.8 numpy" -k "editing or labels or pickles")
    add_test(NAME python_dimod COMMAND ${conda} dimod dimod -k dimod)
    add_test(NAME python_pgmpy COMMAND ${conda} pgmpy
        "python>=3.10 pytorch-cpu pyro-ppl scikit-learn statsmodels opt_einsum networkx pyparsing +pgmpy" -k pgmpy)
    set_tests_properties(python_conda python_oldest python_dimod python_pgmpy PROPERTIES SKIP_RETURN_CODE 77)
endif()
add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check ${PROJECT_BINARY_DIR})
# Built here only so that the linters know how; the package test and scripts/fuzz build them for real.
add_library(standalone_sources OBJECT package/example.cpp package/questions.cpp fuzz/parser_fuzzer.cpp)
target_link_libraries(standalone_sources PRIVATE tightrope_library tightrope_core)
