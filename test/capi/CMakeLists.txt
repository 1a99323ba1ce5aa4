if(NOT RBAMG_WITH_TRILINOS)
  return()
endif()
find_package(MPI REQUIRED COMPONENTS C)

add_library(rbamg_capi_fixtures OBJECT fixtures.c)
target_link_libraries(rbamg_capi_fixtures PUBLIC MPI::MPI_C rbamg_cmocka)
target_include_directories(rbamg_capi_fixtures PUBLIC "${PROJECT_SOURCE_DIR}/capi/include")

# Only the tests of failed allocations need more than the public symbols: the allocator's hooks.
set(with_hooks errors renumbering elements scaled_system partial_nodes hierarchical_basis fields
  slow_errors patches)
foreach(name solve reuse packing matrices lists block_size user_lists collectives ${with_hooks})
  add_executable(test_capi_${name} test_${name}.c)
  if(name IN_LIST with_hooks)
    target_link_libraries(test_capi_${name} PRIVATE rbamg_capi_fixtures rbamg_internal)
    set_target_properties(test_capi_${name} PROPERTIES LINKER_LANGUAGE CXX)
  else()
    target_link_libraries(test_capi_${name} PRIVATE rbamg_capi_fixtures RBAMG::rbamg)
  endif()
  foreach(ranks 1 3)
    set(test capi_${name}_on_${ranks})
    rbamg_add_mpi_run(${test} ${ranks} test_capi_${name})
    set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT "RBAMG_DATA_DIR=${RBAMG_DATA_DIR}")
    set_tests_properties(${test} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endforeach()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_test(NAME capi_exports COMMAND "${CMAKE_COMMAND}" "-DNM=${CMAKE_NM}"
    "-DLIBRARY=$<TARGET_FILE:rbamg>" "-DHEADERS=${PROJECT_SOURCE_DIR}/capi/include"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/check_exports.cmake")
endif()

# Objects for link-time optimization hold no machine code.
if(CMAKE_OBJDUMP AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64"
    AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION AND NOT CMAKE_C_FLAGS MATCHES "-flto")
  add_test(NAME capi_prefetches COMMAND "${CMAKE_COMMAND}" "-DOBJDUMP=${CMAKE_OBJDUMP}"
    "-DOBJECTS=$<TARGET_OBJECTS:rbamg_core>;$<TARGET_OBJECTS:rbamg_capi>"
    "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DBUILD=${PROJECT_BINARY_DIR}"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/check_prefetches.cmake")
endif()
