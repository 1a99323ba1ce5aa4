# Build options, language levels and the flags that all of the project's targets share.
option(RBAMG_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RBAMG_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(RBAMG_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(RBAMG_WITH_FORTRAN "Build the Fortran module if there is a Fortran compiler" ON)
option(RBAMG_WITH_OPENMP "Allow threads within a rank if the compiler has OpenMP" ON)
option(RBAMG_WITH_TRILINOS "Build the library and the command; off leaves the C modules" ON)
option(RBAMG_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(RBAMG_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
set(RBAMG_DATA_DIR "$ENV{RBAMG_DATA_DIR}" CACHE PATH
  "Folder with matrices/, mm-format/ and muelu-xml/; tests that need it are skipped without it")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(RBAMG_WITH_FORTRAN AND RBAMG_WITH_TRILINOS)
  include(CheckLanguage)
  # Look again each time: the compiler may have been installed since.
  if(NOT CMAKE_Fortran_COMPILER)
    unset(CMAKE_Fortran_COMPILER CACHE)
  endif()
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
    # MPI wrappers name include folders that do not exist.
    add_compile_options(
      "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-Wall;-Wextra;-Wno-missing-include-dirs;-std=f2008>")
  endif()
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra>" $<$<COMPILE_LANGUAGE:C>:-Wpedantic>)
# Wide vectors pass only between functions that are always inlined, so their ABI does not matter.
add_compile_options($<$<COMPILE_LANGUAGE:C>:-Wno-psabi>)
if(RBAMG_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()
if(RBAMG_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g)
  add_link_options(-fsanitize=address,undefined)
endif()

# Internal headers are included by folder, as in "core/csr.h".
include_directories("${PROJECT_SOURCE_DIR}/src")

if(RBAMG_BUILD_TESTS)
  enable_testing()
  include(RBAMGTesting)
endif()
