find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(FastFloat REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET hdf5)
pkg_check_modules(Highway REQUIRED IMPORTED_TARGET libhwy)

# The shared HDF5 loads some thirty network libraries, which takes longer than solving a small model.
find_library(HDF5_ARCHIVE libhdf5.a HINTS ${HDF5_LIBRARY_DIRS})
find_library(SZIP_LIBRARY sz)
if(TIGHTROPE_STATIC_HDF5 AND HDF5_ARCHIVE AND SZIP_LIBRARY)
    set_target_properties(PkgConfig::HDF5 PROPERTIES
        INTERFACE_LINK_LIBRARIES "${HDF5_ARCHIVE};${SZIP_LIBRARY};ZLIB::ZLIB;${CMAKE_DL_LIBS}")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tightrope_core STATIC ${sources})
target_include_directories(tightrope_core PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(tightrope_core PUBLIC TIGHTROPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(tightrope_core
    PUBLIC Threads::Threads fmt::fmt nlohmann_json::nlohmann_json
    PRIVATE FastFloat::fast_float ZLIB::ZLIB LibLZMA::LibLZMA PkgConfig::HDF5 PkgConfig::Highway)
