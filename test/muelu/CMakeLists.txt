find_library(RBAMG_LAPACKE_LIBRARY lapacke REQUIRED)

# A test of one file that needs LAPACK and no Trilinos, so that the sanitizers reach it.
function(rbamg_add_lapack_test name source)
  rbamg_add_c_test(${name} SOURCES test_${name}.c "${PROJECT_SOURCE_DIR}/src/muelu/${source}"
    LIBRARIES core_fixtures "${RBAMG_LAPACKE_LIBRARY}")
  target_include_directories(test_${name} SYSTEM PRIVATE "${RBAMG_LAPACKE_INCLUDE_DIR}")
endfunction()

rbamg_add_lapack_test(band direct/band_factors.c)
rbamg_add_lapack_test(dense direct/dense_solver.c)
rbamg_add_lapack_test(harmonic_ritz krylov/harmonic_ritz.c)

if(NOT RBAMG_WITH_TRILINOS)
  return()
endif()
find_package(GTest REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)

rbamg_add_c_test(sparse_solver SOURCES test_sparse_solver.c LIBRARIES core_fixtures rbamg_internal)

add_library(rbamg_mpi_gtest OBJECT main.cpp)
target_link_libraries(rbamg_mpi_gtest PUBLIC GTest::gtest MPI::MPI_C RBAMG::trilinos)

# rbamg_add_mpi_gtest(name RANKS 1 3 SOURCES ...): a GoogleTest program on the library's internals.
function(rbamg_add_mpi_gtest name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "RANKS;SOURCES")
  add_executable(test_${name} ${arg_SOURCES})
  target_link_libraries(test_${name} PRIVATE rbamg_mpi_gtest rbamg_internal)
  target_compile_options(test_${name} PRIVATE -O0)
  target_compile_definitions(test_${name} PRIVATE RBAMG_EXAMPLE_DIR="${PROJECT_SOURCE_DIR}/example")
  foreach(ranks IN LISTS arg_RANKS)
    rbamg_add_mpi_run(${name}_on_${ranks} ${ranks} test_${name})
    # Some compare with MueLu bit for bit, and on threads MueLu differs from itself.
    set_property(TEST ${name}_on_${ranks} APPEND PROPERTY ENVIRONMENT OMP_NUM_THREADS=1)
  endforeach()
endfunction()

rbamg_add_mpi_gtest(trilinos RANKS 1 2 3 SOURCES test_trilinos.cpp test_arrangement.cpp)

add_executable(test_kokkos_start test_kokkos_start.cpp)
target_link_libraries(test_kokkos_start PRIVATE GTest::gtest RBAMG::rbamg RBAMG::trilinos)
target_compile_options(test_kokkos_start PRIVATE -O0)
foreach(test OneThreadByDefault ThreadsOfTheOption ThreadsOfTheEnvironment)
  rbamg_add_mpi_run(kokkos_start_${test} 1 test_kokkos_start "--gtest_filter=*.${test}")
  set_tests_properties(kokkos_start_${test} PROPERTIES LABELS kokkos)
endforeach()
