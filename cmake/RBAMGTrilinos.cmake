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
if(TARGET MueLu::all_libs)
  # These targets carry their own include paths and language level. Trilinos::all_selected_libs
  # would not do: it holds the components of the first find_package, which may be the application's.
  target_link_libraries(RBAMG::trilinos INTERFACE
    MueLu::all_libs Belos::all_libs Amesos2::all_libs Tpetra::all_libs)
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
