# The benchmark's program. It is no test: run.sh drives it.
find_library(RBAMG_HYPRE_LIBRARY HYPRE)
find_path(RBAMG_HYPRE_INCLUDE_DIR HYPRE_parcsr_ls.h PATH_SUFFIXES hypre)
if(NOT TARGET rbamg_internal OR NOT RBAMG_HYPRE_LIBRARY OR NOT RBAMG_HYPRE_INCLUDE_DIR
    OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(STATUS "The benchmark is left out: it needs Linux, Trilinos and hypre")
  return()
endif()

add_executable(rbamg_bench main.cpp elasticity.c hypre_peer.c machine.c traffic.c)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O1)
target_include_directories(rbamg_bench PRIVATE "${PROJECT_SOURCE_DIR}/capi")
target_include_directories(rbamg_bench SYSTEM PRIVATE "${RBAMG_HYPRE_INCLUDE_DIR}")
target_link_libraries(rbamg_bench
  PRIVATE rbamg_internal rbamg_problems rbamg_files "${RBAMG_HYPRE_LIBRARY}")
# traffic.c learns from this call to which level a message belongs.
target_link_options(rbamg_bench PRIVATE "LINKER:--wrap=rbamg_halo_update")
