# A first build spends most of its time on what sources include. Compiling several as one unit does that work once.

# Joins the sources whose paths match, overriding an earlier unit. Further arguments are the unit's release options.
function(tightrope_join target unit pattern)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "${pattern}")
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${unit})
    set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${unit}_cxx.cxx
        PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:${ARGN}>")
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${TIGHTROPE_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()
