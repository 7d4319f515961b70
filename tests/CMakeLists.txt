find_package(Qt6 REQUIRED COMPONENTS Test)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(tightrope_test_support STATIC ${support})
target_link_libraries(tightrope_test_support PUBLIC tightrope_core Qt6::Test)
target_compile_definitions(tightrope_test_support PUBLIC
    SOURCE_DIR="${PROJECT_SOURCE_DIR}" BINARY_DIR="${PROJECT_BINARY_DIR}")

# Each folder/name_test.cpp is a program and a CTest test called folder_name.
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
foreach(source IN LISTS tests)
    string(REGEX REPLACE "(.*)/(.*)_test.cpp" "\\1_\\2" name ${source})
    add_executable(${name}_test ${source})
    set_target_properties(${name}_test PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${name}_test PRIVATE tightrope_test_support)
    add_test(NAME ${name} COMMAND ${name}_test)
    set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT QT_QPA_PLATFORM=offscreen)
    if(source MATCHES "^shared/")
        set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "TIGHTROPE_SHARED is not set")
    endif()
endforeach()
