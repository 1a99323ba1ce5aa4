find_program(RBAMG_NVCC nvcc PATHS ENV CUDA_HOME ENV CUDA_PATH /usr/local/cuda PATH_SUFFIXES bin)
add_test(NAME cuda_kernels COMMAND "${CMAKE_COMMAND}" "-DNVCC=${RBAMG_NVCC}"
  "-DSOURCE_DIR=${PROJECT_SOURCE_DIR}/src" -P "${CMAKE_CURRENT_SOURCE_DIR}/device_code.cmake")
set_tests_properties(cuda_kernels PROPERTIES LABELS cuda SKIP_REGULAR_EXPRESSION "no nvcc found")

if(TARGET rbamg_command)
  rbamg_add_pytest(kokkos_path "${CMAKE_CURRENT_SOURCE_DIR}/test_path.py")

  add_executable(test_kokkos_reuse test_reuse.c)
  target_include_directories(test_kokkos_reuse PRIVATE ../capi)
  target_link_libraries(test_kokkos_reuse PRIVATE rbamg_capi_fixtures RBAMG::rbamg)
  rbamg_add_mpi_run(kokkos_reuse 3 test_kokkos_reuse)
  set_tests_properties(kokkos_path kokkos_reuse PROPERTIES LABELS kokkos)
endif()

if(NOT TARGET rbamg_kokkos)
  return()
endif()

find_package(GTest REQUIRED)
find_package(Threads REQUIRED)

# rbamg_add_kokkos_test(name rows): the launches, with rows run in the named ways.
function(rbamg_add_kokkos_test name rows)
  add_executable(test_${name} test_launches.cpp)
  target_compile_options(test_${name} PRIVATE -O0)
  # GoogleTest comes first: Trilinos may have installed an old one beside Kokkos.
  target_link_libraries(test_${name} PRIVATE GTest::gtest rbamg_kokkos rbamg_core Threads::Threads)
  add_test(NAME ${name} COMMAND test_${name} "--gtest_filter=${rows}")
  set_tests_properties(${name} PROPERTIES LABELS kokkos TIMEOUT 300)
endfunction()

rbamg_add_kokkos_test(kokkos_launches "*")

# ThreadSanitizer excludes the other sanitizers.
if(NOT RBAMG_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  include(CheckCXXSourceRuns)
  set(CMAKE_REQUIRED_FLAGS -fsanitize=thread)
  check_cxx_source_runs("int main() { return 0; }" RBAMG_THREAD_SANITIZER_RUNS)
  if(RBAMG_THREAD_SANITIZER_RUNS)
    rbamg_add_kokkos_test(kokkos_races "*/Threads")
    target_compile_options(test_kokkos_races PRIVATE -fsanitize=thread -g1)
    target_link_options(test_kokkos_races PRIVATE -fsanitize=thread)
    # It follows the test's own threads, but not those of an OpenMP runtime.
    set_tests_properties(kokkos_races PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
    # Otherwise clang-tidy would check the source twice.
    set_target_properties(test_kokkos_races PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  else()
    message(WARNING "ThreadSanitizer does not run here, so the test kokkos_races is left out")
  endif()
endif()
