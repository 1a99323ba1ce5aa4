find_package(ZLIB REQUIRED)

add_library(rbamg_problems STATIC problems.c)
target_link_libraries(rbamg_problems PUBLIC m)

add_library(rbamg_files STATIC
  files/lines.c files/number.c files/output.c files/parser.c files/read.c files/write.c)
target_compile_definitions(rbamg_files PUBLIC $<$<COMPILE_LANGUAGE:C>:_XOPEN_SOURCE=700>)
target_link_libraries(rbamg_files PRIVATE ZLIB::ZLIB m)
