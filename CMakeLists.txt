cmake_minimum_required(VERSION 3.21)
project(RBAMG VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Relaxation-based algebraic multigrid for Trilinos")

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(RBAMGSettings)

# Each folder is built once it has a CMakeLists.txt.
foreach(folder src/core src/theory src/muelu capi src/cli example test)
  if(EXISTS "${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
endforeach()
