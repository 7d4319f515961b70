# build/python holds the package as it is installed, with its own copy of the worker.
set(package ${PROJECT_BINARY_DIR}/python/tightrope)
pybind11_add_module(tightrope_python MODULE NO_EXTRAS module.cpp)
set_target_properties(tightrope_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_include_directories(tightrope_python PRIVATE ${PROJECT_SOURCE_DIR}/core/api)
target_compile_options(tightrope_python PRIVATE -O1)
target_link_libraries(tightrope_python PRIVATE tightrope_api tightrope_core)
target_link_options(tightrope_python PRIVATE LINKER:--exclude-libs,ALL)
# A process loads one library of each name. Conda's Python points to its own builds, which its other packages need, but
# the loader ignores that for a module with a RUNPATH, and takes the system's. An RPATH, the older tag, only adds to it.
target_link_options(tightrope_python PRIVATE LINKER:--disable-new-dtags)
# Conda's libstdc++ may also be older than the compiler's. Then it still does for fmt and the like, but not for the core.
include(CheckLinkerFlag)
check_linker_flag(CXX -static-libstdc++ HAS_STATIC_LIBSTDCXX)
target_link_options(tightrope_python PRIVATE $<$<BOOL:${HAS_STATIC_LIBSTDCXX}>:-static-libstdc++>)

add_custom_command(OUTPUT ${package}/tightrope-worker DEPENDS tightrope-worker
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:tightrope-worker> ${package})
target_sources(tightrope_python PRIVATE ${package}/tightrope-worker)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/tightrope tightrope/*.py* tightrope/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(source IN LISTS sources)
    configure_file(tightrope/${source} ${package}/${source} COPYONLY)
endforeach()
