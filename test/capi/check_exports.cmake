# The library exports the functions of the public C headers, the C++ entry points and nothing else.
cmake_minimum_required(VERSION 3.21)
execute_process(COMMAND "${NM}" -D --defined-only "${LIBRARY}" OUTPUT_VARIABLE table
  COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " [B-Za-z] [A-Za-z0-9_]+" exported "${table}")
list(TRANSFORM exported REPLACE "^ . " "")
list(FILTER exported EXCLUDE REGEX "^_ZN5RBAMG[0-9]+(Create|Reuse)")

file(GLOB headers "${HEADERS}/*.h")
foreach(header IN LISTS headers)
  file(STRINGS "${header}" lines REGEX "^[a-z].*[ *]rbamg_[a-z_]+\\(")
  string(REGEX MATCHALL "rbamg_[a-z_]+\\(" names "${lines}")
  list(APPEND declared ${names})
endforeach()
list(TRANSFORM declared REPLACE "\\(" "")

list(SORT exported)
list(SORT declared)
if(NOT exported STREQUAL declared)
  message(FATAL_ERROR "exported: ${exported}\ndeclared: ${declared}")
endif()
