# The window looks for the samples at the same place in the build folder as in an installation.
file(GLOB samples CONFIGURE_DEPENDS *.xz *.h5 *.uai *.bif *.cfn *.dd *.csv)
foreach(sample IN LISTS samples)
    cmake_path(GET sample FILENAME name)
    configure_file(${sample} ${PROJECT_BINARY_DIR}/share/tightrope/samples/${name} COPYONLY)
endforeach()
install(FILES ${samples} DESTINATION share/tightrope/samples)
