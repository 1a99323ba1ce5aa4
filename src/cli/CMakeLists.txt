find_package(ZLIB REQUIRED)

add_library(rbamg_problems STATIC problems.c)
target_link_libraries(rbamg_problems PUBLIC m)

add_library(rbamg_files STATIC
  files/lines.c files/number.c files/output.c files/parser.c files/read.c files/write.c)
target_compile_definitions(rbamg_files PUBLIC $<$<COMPILE_LANGUAGE:C>:_XOPEN_SOURCE=700>)
target_link_libraries(rbamg_files PRIVATE ZLIB::ZLIB m)

if(NOT TARGET rbamg)
  return()
endif()

add_executable(rbamg_command
  flags.c json.c main.c node_order.c options.c ranks.c report.c request.c solve.c system.c)
set_target_properties(rbamg_command PROPERTIES OUTPUT_NAME rbamg)
target_link_libraries(rbamg_command PRIVATE RBAMG::rbamg rbamg_files rbamg_problems)

include(analyze.cmake)
