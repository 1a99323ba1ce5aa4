# Part of RBAMG's build, and also a project of its own against an installed RBAMG:
#   cmake -S example -B build-example -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build-example
cmake_minimum_required(VERSION 3.21)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(RBAMGExamples LANGUAGES C CXX)
  set(CMAKE_CXX_EXTENSIONS OFF)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
  endif()
  find_package(RBAMG REQUIRED COMPONENTS CXX)
elseif(NOT RBAMG_BUILD_EXAMPLES OR NOT TARGET RBAMG::rbamg)
  return()
endif()

add_executable(example_poisson c/poisson.c)
target_link_libraries(example_poisson PRIVATE RBAMG::rbamg)

add_executable(example_time_stepping c/time_stepping.c)
target_link_libraries(example_time_stepping PRIVATE RBAMG::rbamg)

if(TARGET RBAMG::fortran AND CMAKE_Fortran_COMPILER_LOADED)
  find_package(MPI COMPONENTS Fortran)
  if(MPI_Fortran_HAVE_F08_MODULE)
    add_executable(example_convection fortran/convection.f90)
    target_link_libraries(example_convection PRIVATE RBAMG::fortran MPI::MPI_Fortran)
  endif()
endif()

if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/trilinos/CMakeLists.txt")
  add_subdirectory(trilinos)
endif()
