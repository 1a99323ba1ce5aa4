file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rbamg_core STATIC ${sources})
set_target_properties(rbamg_core PROPERTIES C_VISIBILITY_PRESET hidden)
target_link_libraries(rbamg_core PUBLIC m)
