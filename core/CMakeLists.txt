find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(FastFloat REQUIRED)
find_package(pugixml REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LibLZMA REQUIRED)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET GLOBAL hdf5)
pkg_check_modules(Highway REQUIRED IMPORTED_TARGET libhwy)

# The shared HDF5 loads some thirty network libraries, which takes longer than solving a small model.
# Its archive can go into programs only.
find_library(HDF5_ARCHIVE libhdf5.a HINTS ${HDF5_LIBRARY_DIRS})
find_library(SZIP_LIBRARY sz)
if(TIGHTROPE_STATIC_HDF5 AND HDF5_ARCHIVE AND SZIP_LIBRARY)
    set(isProgram "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
    set_target_properties(PkgConfig::HDF5 PROPERTIES INTERFACE_LINK_LIBRARIES
        "$<IF:${isProgram},${HDF5_ARCHIVE},${HDF5_LINK_LIBRARIES}>;${SZIP_LIBRARY};ZLIB::ZLIB;${CMAKE_DL_LIBS}")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/core/api/")
add_library(tightrope_core STATIC ${sources})
target_precompile_headers(tightrope_core PRIVATE ${TIGHTROPE_COMMON_HEADERS})
target_include_directories(tightrope_core PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(tightrope_core PUBLIC TIGHTROPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(tightrope_core
    PUBLIC Threads::Threads fmt::fmt nlohmann_json::nlohmann_json
    PRIVATE FastFloat::fast_float ZLIB::ZLIB LibLZMA::LibLZMA PkgConfig::HDF5 PkgConfig::Highway
        PNG::PNG pugixml::pugixml ${CMAKE_DL_LIBS})
# The kernels stay apart, since Highway compiles each of their files several times, by including it in itself.
foreach(folder IN ITEMS dual/storage dual/ascent dual/flow dual/labelings dual/tightening
        search search/branching search/buckets search/constraints search/cycles search/dense search/local
        search/portfolio search/semidefinite search/squares model confine)
    string(MAKE_C_IDENTIFIER ${folder} unit)
    tightrope_join(tightrope_core ${unit} /core/${folder}/)
endforeach()
# Around the solver, less optimization costs no time that matters, and builds sooner.
tightrope_join(tightrope_core support "/core/(support|worker|trace|exact|generate)/" -O2)
tightrope_join(tightrope_core io /core/io/ -O2)
tightrope_join(tightrope_core formats /core/io/formats/ -O2)
tightrope_join(tightrope_core run "/core/(analysis|run|alternatives)/" -O2)
tightrope_join(tightrope_core verify /core/verify/ -O2)
tightrope_join(tightrope_core records "/core/(study/|run/(options|outline|result_json|run_file|truth_comparison))" -O1)

# The worker is found by its place relative to the program or the library, so an installation can be moved.
set(worker ${CMAKE_INSTALL_FULL_LIBEXECDIR}/tightrope/tightrope-worker)
file(RELATIVE_PATH fromProgram ${CMAKE_INSTALL_FULL_BINDIR} ${worker})
file(RELATIVE_PATH fromLibrary ${CMAKE_INSTALL_FULL_LIBDIR} ${worker})
set_source_files_properties(worker/worker.cpp PROPERTIES COMPILE_DEFINITIONS
    "WORKER_FROM_PROGRAM=\"${fromProgram}\";WORKER_FROM_LIBRARY=\"${fromLibrary}\"")
# The build folder has the same layout. The library stays in its own folder, with a link at the worker's place.
cmake_path(APPEND CMAKE_RUNTIME_OUTPUT_DIRECTORY ${fromProgram} OUTPUT_VARIABLE builtWorker)
cmake_path(NORMAL_PATH builtWorker)
cmake_path(APPEND CMAKE_CURRENT_BINARY_DIR api ${fromLibrary} OUTPUT_VARIABLE linkedWorker)
cmake_path(NORMAL_PATH linkedWorker)
if(NOT linkedWorker STREQUAL builtWorker)
    cmake_path(GET linkedWorker PARENT_PATH folder)
    file(MAKE_DIRECTORY ${folder})
    file(CREATE_LINK ${builtWorker} ${linkedWorker} SYMBOLIC)
endif()
cmake_path(GET builtWorker PARENT_PATH folder)
set(TIGHTROPE_WORKER_FOLDER ${folder} PARENT_SCOPE)

add_subdirectory(api)
