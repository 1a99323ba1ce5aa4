add_library(core_fixtures STATIC fixtures.c)
target_include_directories(core_fixtures PUBLIC .)
target_link_libraries(core_fixtures PUBLIC rbamg_core)

file(GLOB programs CONFIGURE_DEPENDS test_*.c)
foreach(program IN LISTS programs)
  string(REGEX REPLACE ".*/test_(.*)\\.c" "core_\\1" name "${program}")
  rbamg_add_c_test(${name} SOURCES "${program}" LIBRARIES core_fixtures)
endforeach()
