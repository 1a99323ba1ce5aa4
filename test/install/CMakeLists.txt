# RBAMG as other projects meet it: the examples, the Fortran module, the installed tree, the package.
if(NOT TARGET rbamg_command)
  return()
endif()
find_package(MPI REQUIRED COMPONENTS C OPTIONAL_COMPONENTS Fortran)

foreach(example example_poisson example_time_stepping example_convection)
  if(TARGET ${example})
    rbamg_add_mpi_run(${example} 3 ${example})
  endif()
endforeach()

if(TARGET RBAMG::fortran AND MPI_Fortran_HAVE_F08_MODULE)
  add_executable(test_fortran test_fortran.f90)
  target_link_libraries(test_fortran PRIVATE RBAMG::fortran MPI::MPI_Fortran)
  rbamg_add_mpi_run(fortran 3 test_fortran)
endif()

if(RBAMG_INSTALL AND NOT RBAMG_SANITIZE)
  foreach(name install fetch_content)
    rbamg_add_pytest(${name} "${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py")
    set_tests_properties(${name} PROPERTIES LABELS install)
    set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
      "RBAMG_BUILD_DIR=${PROJECT_BINARY_DIR}" "RBAMG_CMAKE=${CMAKE_COMMAND}"
      "CMAKE_GENERATOR=${CMAKE_GENERATOR}" "CC=${CMAKE_C_COMPILER}" "CXX=${CMAKE_CXX_COMPILER}"
      "CMAKE_C_COMPILER_LAUNCHER=${CMAKE_C_COMPILER_LAUNCHER}"
      "CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}" "Trilinos_DIR=${Trilinos_DIR}")
  endforeach()
  if(CMAKE_PREFIX_PATH)
    cmake_path(CONVERT "${CMAKE_PREFIX_PATH}" TO_NATIVE_PATH_LIST prefixes)
    set_property(TEST install fetch_content APPEND PROPERTY
      ENVIRONMENT "CMAKE_PREFIX_PATH=${prefixes}:$ENV{CMAKE_PREFIX_PATH}")
  endif()
  set_property(TEST fetch_content APPEND PROPERTY ENVIRONMENT "RBAMG_SETTINGS=\
-DCMAKE_BUILD_TYPE=$<CONFIG> -DRBAMG_WARNINGS_AS_ERRORS=${RBAMG_WARNINGS_AS_ERRORS}")
  # Without ccache it compiles the library again, so it starts first.
  set_tests_properties(fetch_content PROPERTIES COST 1000 TIMEOUT 1800)
endif()
