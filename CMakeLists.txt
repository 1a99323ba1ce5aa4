cmake_minimum_required(VERSION 3.21)
project(RBAMG VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Relaxation-based algebraic multigrid for Trilinos")

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(RBAMGSettings)

# Each folder is built once it has a CMakeLists.txt.
foreach(folder src/core src/theory src/muelu src/kokkos capi capi/fortran src/cli example test)
  if(EXISTS "${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
endforeach()

if(TARGET rbamg)
  # In C++, mpi.h would bring in MPI's obsolete C++ bindings, whose library is not linked.
  target_compile_definitions(rbamg INTERFACE
    $<$<COMPILE_LANGUAGE:CXX>:OMPI_SKIP_MPICXX> $<$<COMPILE_LANGUAGE:CXX>:MPICH_SKIP_MPICXX>)

  # What a C++ application links. The installed package defines the same target.
  add_library(rbamg_cxx INTERFACE)
  add_library(RBAMG::cxx ALIAS rbamg_cxx)
  target_link_libraries(rbamg_cxx INTERFACE rbamg RBAMG::trilinos)
  target_compile_features(rbamg_cxx INTERFACE cxx_std_17)
endif()

if(RBAMG_INSTALL AND TARGET rbamg)
  include(RBAMGInstall)
  if(PROJECT_IS_TOP_LEVEL)
    include(RBAMGPackage)
  endif()
endif()
