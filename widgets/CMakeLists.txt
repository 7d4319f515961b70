find_package(QCustomPlotQt6 REQUIRED)
pkg_check_modules(Igraph REQUIRED IMPORTED_TARGET igraph)
pkg_check_modules(Cgif REQUIRED IMPORTED_TARGET cgif)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(tightrope_widgets STATIC ${sources})
set_target_properties(tightrope_widgets PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF)
# The window's time goes into Qt and the core, and its own code builds far sooner this way.
target_compile_options(tightrope_widgets PUBLIC $<$<CONFIG:Release>:-O1>)
target_precompile_headers(tightrope_widgets PRIVATE ${TIGHTROPE_WINDOW_HEADERS})
tightrope_join(tightrope_widgets drawing .)
tightrope_join(tightrope_widgets panels "/widgets/(panels|pages|plots)/")
target_compile_definitions(tightrope_widgets PUBLIC QCUSTOMPLOT_USE_LIBRARY)
# The window reuses the precompiled headers, so it must get the same definitions from these libraries.
target_link_libraries(tightrope_widgets
    PUBLIC tightrope_core Qt6::Widgets Qt6::Svg QCustomPlotQt6::QCustomPlotQt6
    PRIVATE PkgConfig::Igraph PkgConfig::Cgif)

file(GLOB resources CONFIGURE_DEPENDS ../resources/icons/* ../resources/lessons/*)
qt_add_resources(tightrope_widgets resources PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${resources})
