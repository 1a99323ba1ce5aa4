# Finds Trilinos and MPI, and offers them as one imported target, RBAMG::trilinos.
if(TARGET RBAMG::trilinos)
  return()
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)
find_package(Trilinos REQUIRED COMPONENTS MueLu Belos Amesos2 Tpetra)
if(Trilinos_VERSION VERSION_LESS 13.2)
  message(FATAL_ERROR "RBAMG needs Trilinos 13.2 or later, and found ${Trilinos_VERSION}")
endif()

add_library(RBAMG::trilinos INTERFACE IMPORTED GLOBAL)
if(TARGET Trilinos::all_selected_libs)
  # From Trilinos 14 on, the targets carry their own include paths and flags.
  target_link_libraries(RBAMG::trilinos INTERFACE Trilinos::all_selected_libs)
else()
  target_include_directories(RBAMG::trilinos SYSTEM INTERFACE ${Trilinos_INCLUDE_DIRS})
  foreach(folder IN LISTS Trilinos_TPL_INCLUDE_DIRS)
    if(EXISTS "${folder}")
      target_include_directories(RBAMG::trilinos SYSTEM INTERFACE "${folder}")
    endif()
  endforeach()
  target_link_libraries(RBAMG::trilinos INTERFACE ${Trilinos_LIBRARIES})
endif()
target_link_libraries(RBAMG::trilinos INTERFACE MPI::MPI_CXX)

# Trilinos lists some eighty libraries, and each one that is kept is loaded at every start.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_options(RBAMG::trilinos INTERFACE "LINKER:--as-needed")
endif()
