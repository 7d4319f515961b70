# The Python package holds the same code.
add_library(tightrope_api OBJECT by_name.cpp problem.cpp public_forms.cpp questions.cpp task.cpp)
tightrope_join(tightrope_api api . -O2)
target_link_libraries(tightrope_api PRIVATE tightrope_core)

add_library(tightrope_library SHARED)
set_target_properties(tightrope_library PROPERTIES
    OUTPUT_NAME tightrope EXPORT_NAME Tightrope VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(tightrope_library INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(tightrope_library PUBLIC cxx_std_20)
target_link_libraries(tightrope_library PRIVATE tightrope_api tightrope_core)
target_link_options(tightrope_library PRIVATE LINKER:--exclude-libs,ALL)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(TightropeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(packageFolder ${CMAKE_INSTALL_LIBDIR}/cmake/Tightrope)
install(TARGETS tightrope_library EXPORT Tightrope)
install(DIRECTORY tightrope TYPE INCLUDE)
install(EXPORT Tightrope FILE TightropeConfig.cmake NAMESPACE Tightrope:: DESTINATION ${packageFolder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/TightropeConfigVersion.cmake DESTINATION ${packageFolder})
