# build/python holds the package as it is installed, with its own copy of the worker.
set(package ${PROJECT_BINARY_DIR}/python/tightrope)
file(GLOB binding CONFIGURE_DEPENDS binding/*.cpp)
add_library(tightrope_python MODULE ${binding})
set_target_properties(tightrope_python PROPERTIES PREFIX "" OUTPUT_NAME _core.abi3 LIBRARY_OUTPUT_DIRECTORY ${package}
    CXX_VISIBILITY_PRESET hidden)
tightrope_join(tightrope_python binding . -O2)
target_link_libraries(tightrope_python PRIVATE tightrope_api tightrope_core Python::Module)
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
# Python would prefer a module that was built for its own version.
file(GLOB outdated ${package}/_core.cpython*)
file(REMOVE_RECURSE ${outdated} ${package}/__pycache__)
# Links, so that an edit shows at once.
foreach(source IN LISTS sources)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/tightrope/${source} ${package}/${source} SYMBOLIC COPY_ON_ERROR)
endforeach()
