if(NOT RBAMG_WITH_TRILINOS)
  return()
endif()
find_package(MPI REQUIRED COMPONENTS C)

add_library(rbamg_capi_fixtures OBJECT fixtures.c)
target_link_libraries(rbamg_capi_fixtures PUBLIC MPI::MPI_C rbamg_cmocka)
target_include_directories(rbamg_capi_fixtures PUBLIC "${PROJECT_SOURCE_DIR}/capi/include")

foreach(name solve reuse packing matrices lists errors renumbering block_size elements user_lists
    collectives scaled_system partial_nodes hierarchical_basis fields)
  add_executable(test_capi_${name} test_${name}.c)
  # Only the tests of failed allocations need more than the public symbols: the allocator's hooks.
  target_link_libraries(test_capi_${name} PRIVATE rbamg_capi_fixtures
    "$<IF:$<IN_LIST:${name},errors;renumbering;elements;scaled_system;partial_nodes;hierarchical_basis;fields>,rbamg_internal,RBAMG::rbamg>")
  foreach(ranks 1 3)
    set(test capi_${name}_on_${ranks})
    rbamg_add_mpi_run(${test} ${ranks} test_capi_${name})
    set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT "RBAMG_DATA_DIR=${RBAMG_DATA_DIR}")
    set_tests_properties(${test} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endforeach()
set_target_properties(test_capi_errors test_capi_renumbering test_capi_elements test_capi_scaled_system
  test_capi_partial_nodes test_capi_hierarchical_basis test_capi_fields PROPERTIES LINKER_LANGUAGE CXX)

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
