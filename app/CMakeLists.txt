find_package(CLI11 REQUIRED)

file(GLOB common CONFIGURE_DEPENDS common/*.cpp)
add_library(tightrope_arguments STATIC ${common})
target_link_libraries(tightrope_arguments PUBLIC tightrope_core PRIVATE CLI11::CLI11)

file(GLOB cli CONFIGURE_DEPENDS cli/*.cpp)
add_executable(tightrope ${cli})
target_link_libraries(tightrope PRIVATE tightrope_arguments)
install(TARGETS tightrope)

if(TIGHTROPE_GUI)
    file(GLOB_RECURSE gui CONFIGURE_DEPENDS gui/*.cpp gui/*.h)
    list(FILTER gui EXCLUDE REGEX "/main\\.cpp$")
    add_library(tightrope_window STATIC ${gui})
    set_target_properties(tightrope_window PROPERTIES AUTOMOC ON)
    target_link_libraries(tightrope_window PUBLIC tightrope_widgets)

    add_executable(tightrope-gui gui/main.cpp)
    target_link_libraries(tightrope-gui PRIVATE tightrope_window tightrope_arguments)
    add_dependencies(tightrope-gui tightrope)
    install(TARGETS tightrope-gui)
endif()
