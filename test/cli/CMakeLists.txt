if(NOT TARGET rbamg_command)
  return()
endif()

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  get_filename_component(name "${file}" NAME_WE)
  string(REGEX REPLACE "^test_" "cli_" name "${name}")
  rbamg_add_pytest(${name} "${file}")
  set_tests_properties(${name} PROPERTIES LABELS cli)
endforeach()

add_custom_target(options_page VERBATIM COMMAND "${CMAKE_COMMAND}"
  -DRBAMG=$<TARGET_FILE:rbamg_command> "-DPAGE=${PROJECT_SOURCE_DIR}/doc/options.md"
  -P "${PROJECT_SOURCE_DIR}/cmake/UpdateOptionsPage.cmake")
