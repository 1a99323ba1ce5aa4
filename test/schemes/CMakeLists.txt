if(NOT RBAMG_WITH_TRILINOS)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(test_sparse_schemes ${sources})
target_compile_definitions(test_sparse_schemes PRIVATE
  EXAMPLE_LISTS="${PROJECT_SOURCE_DIR}/example/xml/")
target_link_libraries(test_sparse_schemes PRIVATE
  RBAMG::rbamg rbamg_theory rbamg_problems rbamg_cmocka)
foreach(ranks 1 3)
  rbamg_add_mpi_run(sparse_schemes_on_${ranks} ${ranks} test_sparse_schemes)
endforeach()
