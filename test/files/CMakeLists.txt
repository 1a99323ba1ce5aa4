find_package(ZLIB REQUIRED)

foreach(name number read write samples)
  rbamg_add_c_test(files_${name} SOURCES test_${name}.c LIBRARIES rbamg_files ZLIB::ZLIB)
endforeach()
rbamg_add_c_test(problems SOURCES test_problems.c LIBRARIES rbamg_problems)

# A locale with a decimal comma, built here because few machines have one installed.
find_program(RBAMG_LOCALEDEF localedef)
if(RBAMG_LOCALEDEF AND EXISTS /usr/share/i18n/locales/de_DE)
  add_custom_command(OUTPUT comma/LC_NUMERIC
    COMMAND "${RBAMG_LOCALEDEF}" -i de_DE -f ISO-8859-1 "${CMAKE_CURRENT_BINARY_DIR}/comma")
  target_sources(test_files_write PRIVATE comma/LC_NUMERIC)
  set_property(TEST files_write APPEND PROPERTY ENVIRONMENT "LOCPATH=${CMAKE_CURRENT_BINARY_DIR}")
endif()

# With Clang and RBAMG_SANITIZE, `fuzz_reader` is a libFuzzer program; otherwise it only compiles.
if(CMAKE_C_COMPILER_ID STREQUAL "Clang" AND RBAMG_SANITIZE)
  get_target_property(sources rbamg_files SOURCES)
  list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/src/cli/")
  add_executable(fuzz_reader EXCLUDE_FROM_ALL fuzz_reader.c ${sources})
  target_compile_options(fuzz_reader PRIVATE -fsanitize=fuzzer)
  target_link_options(fuzz_reader PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzz_reader OBJECT fuzz_reader.c)
endif()
target_link_libraries(fuzz_reader PRIVATE rbamg_files ZLIB::ZLIB)
